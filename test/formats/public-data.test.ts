import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readAirfoil, readMesh } from '../../src/formats/index.js';
import { nodeCount } from '../../src/mesh/mesh.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { dataPath, hasData } from '../support/data.js';

/** The files that the data's own catalogue lists, with the counts that it gives. */
const catalogue = (hasData ? readFileSync(dataPath('SOURCES.md'), 'utf8') : '')
  .split('\n')
  .map((line) => line.split('|').map((cell) => cell.trim()))
  .map(([, file = '', , , counts, names]) => ({ file, counts, names }));
const listed = (pattern) => catalogue.filter(({ file }) => pattern.test(file));
const sum = (text, kinds) =>
  [...text.matchAll(new RegExp(`([\\d,]+) (${kinds})`, 'g'))].reduce(
    (total, [, n]) => total + Number(n.replace(',', '')),
    0,
  );

describe.skipIf(!hasData)('public data', () => {
  test('every mesh has its listed counts and names, and is valid', () => {
    expect(listed(/\.(su2|msh)$/).length).toBeGreaterThan(30);
    for (const { file, counts, names } of listed(/\.(su2|msh)$/)) {
      const read = () => readMesh(readFileSync(dataPath(file)), file);
      if (counts.includes('NZONE')) {
        expect(read).toThrow(/more than one zone/);
        continue;
      }
      const mesh = read();
      expect(mesh.cells.shapes.length, file).toBe(sum(counts, 'tet|prism|pyr') || sum(counts, 'tri|quad'));
      if (!counts.includes('tri6')) expect(nodeCount(mesh), file).toBe(sum(counts, 'nodes'));
      if (names !== 'no names')
        expect([...names.split(', '), 'unnamed'], file).toEqual(expect.arrayContaining(mesh.boundaryNames));
      expect(findMeshProblems(mesh), file).toEqual([]);
    }
  });

  test('every airfoil has its listed points, or is refused at its bad line', () => {
    expect(listed(/^airfoils/).length).toBeGreaterThan(20);
    for (const { file, counts } of listed(/^airfoils/)) {
      const read = () => readAirfoil(readFileSync(dataPath(file)), file);
      if (file.includes('naca23015')) expect(read).toThrow(/line 2: .*not a pair/);
      else expect(read().length / 2, file).toBe(sum(counts, 'points|rows'));
    }
  });

  test('the Lednicer and Selig files of one airfoil go round alike', () => {
    const read = (file) => [...readAirfoil(readFileSync(dataPath('airfoils', file)), file)];
    expect(read('uiuc/clarky.dat').toSpliced(120, 2)).toEqual(read('selig_variants/clarky.dat'));
  });
});
