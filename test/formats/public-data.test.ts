import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readAirfoil } from '../../src/formats/index.js';
import { readFieldFile, readMeshFile } from '../../src/node/mesh-files.js';
import { dataPath, hasData } from '../support/data.js';
import { catalogue, catalogueFaults, dataMeshes, sum } from './catalogue.js';
import { faceCounts, volumeOf } from './forms.js';

const listed = (pattern) => catalogue.filter(({ file }) => pattern.test(file));
const read = (file) => readMeshFile(dataPath(file), () => {});

describe.skipIf(!hasData)('public data', () => {
  test('every sample of a format has its listed counts and is valid, or is refused with a remedy', {
    timeout: 60_000,
  }, async () => {
    const samples = dataMeshes().filter((file) => file.startsWith('formats'));
    expect(samples.length).toBeGreaterThan(45);
    expect(await catalogueFaults(samples)).toEqual([]);
  });

  test('a C-grid with its map is the SU2 mesh of the same grid', async () => {
    const [{ mesh }, { mesh: su2 }] = await Promise.all(
      ['p2dfmt', 'su2'].map((end) => read(`meshes/naca0012_rans/n0012_113-33.${end}`)),
    );
    const { airfoil, farfield } = faceCounts(su2);
    expect([faceCounts(mesh), volumeOf(mesh) / volumeOf(su2)]).toEqual([
      { viscous_solid: airfoil, farfield_riem: farfield },
      expect.closeTo(1, 10),
    ]);
  });

  test("another program's metric is positive definite in our order", async () => {
    const { mesh } = await read('meshes/onera_m6/onera_curvAdapt.meshb');
    const [{ values }] = await readFieldFile(dataPath('meshes/onera_m6/onera_curvAdapt-metric.solb'), mesh);
    const minors = Array.from({ length: 1544 }, (_, node) => {
      const [a, b, c, d, e, f] = values.subarray(6 * node);
      return Math.min(a, a * d - b * b, a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c));
    });
    expect(Math.min(...minors)).toBeGreaterThan(0);
  });

  test("the library's own sample solutions agree in text and in binary", async () => {
    const { mesh } = await read('formats/vtk/Pyramid.vtu');
    const [text, binary] = await Promise.all(
      ['sol', 'solb'].map((end) => readFieldFile(dataPath(`formats/medit/out.${end}`), mesh)),
    );
    expect(text.map(({ name }) => name)).toEqual(['scalar 1', 'vector', 'scalar 2']);
    expect(binary[0].values).toEqual(text[1].values);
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
