import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ShockmeshError } from '../../src/errors.js';
import { readAirfoil, readMesh, writeMesh } from '../../src/formats/index.js';
import { Scanner } from '../../src/formats/scanner.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { binaryTriangle, encodings, GMSH2, GMSH4, LEDNICER, meshFrom, SELIG, SU2, utf8 } from './files.js';

const square = meshFrom(SU2, 'a.su2').mesh;
const samples = [
  ['a.SU2', SU2],
  ['v2.msh', GMSH2],
  ['v4.Msh', GMSH4],
];

test('numbers are rounded as the language rounds them', () => {
  const spelling = fc
    .tuple(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), fc.integer({ min: -1e9, max: 1e9 }), fc.nat(20))
    .chain(([x, n, digits]) =>
      fc.constantFrom(`${x}`, x.toExponential(digits), (n / 7e5).toFixed(digits), `${n}E-${digits}`),
    );
  const read = (text) => new Scanner(utf8(text), 'a').real();
  fc.assert(
    fc.property(spelling, (text) => Object.is(read(text), Number(text))),
    { seed: 1, numRuns: 5000 },
  );
  expect(['1.5D-3', '+.5', '2.', '9007199254740993'].map(read)).toEqual([0.0015, 0.5, 2, 2 ** 53]);
});

describe.each(samples)('%s', (name, text) => {
  test('reads the square', () => {
    const { mesh, notices } = meshFrom(text, name);
    expect([[...mesh.coordinates], [...mesh.cells.nodes]]).toEqual([
      [0, 0, 1.5, 0, 1.5, 1, 0, 1],
      [0, 1, 2, 0, 2, 3],
    ]);
    expect([mesh.boundaryNames, notices, findMeshProblems(mesh)]).toEqual([['paroi é'], '', []]);
  });

  test.each(encodings)('reads the same with %s', (_, encode) => {
    expect(meshFrom(encode(text), name).mesh).toEqual(square);
  });

  test('is called truncated wherever it is cut', () => {
    for (let length = 22; length < text.length - 1; length++) {
      expect(() => meshFrom(text.slice(0, length), name), text.slice(0, length)).toThrow(
        /line \d+: the file is truncated/,
      );
    }
  });
});

describe('SU2', () => {
  const withThird = (z) => SU2.replace(/^(\d\.\d \d\.\d) (\d)$/gm, (_, xy, k) => `${xy} ${z(Number(k))}`);

  test('a flat mesh may have three coordinates', () => {
    for (const z of [() => '0.0', (k) => `0.25 ${k}`]) {
      expect(meshFrom(withThird(z), 'a.su2').mesh).toEqual(square);
      expect(meshFrom(withThird(z).replace('NDIME= 2', 'NDIME= 3'), 'a.su2').mesh).toEqual(square);
    }
  });

  test.each([
    [withThird((k) => `${k === 2 ? 0.5 : 0} ${k}`), /line 9: .*not flat/],
    [SU2.replace('NPOIN= 4', 'NPOIN= 1000000000000'), /line 6: .*1000000000000 nodes cannot fit/],
    [SU2.replace('NELEM= 2', 'NELEM= 3'), /line 6: .*only 2 of 3 cells/],
    [SU2.replace('NELEM= 2', 'NELEM= 1'), /line 5: .*more rows/],
    [SU2.replace('ELEMS= 4', 'ELEMS= 3'), /line 17: .*more rows/],
    [`${SU2}MARKER_TAG= b\n`, /line 18: .*more markers/],
    [SU2.replace('5 0 2 3', '5 0 2 4').replaceAll('\n', '\r\n'), /line 5: node 4 is used/],
    [SU2.replace('5 0 2 3', '10 0 2 3'), /line 5: a tetrahedron/],
    [SU2.replace('1.5 1.0', '1,5 1,0'), /line 9: expected a number/],
    [`NZONE= 2\n${SU2}`, /more than one zone. Save each/],
    [SU2 + SU2, /more than one zone/],
    ['', /empty/],
  ])('refuses damage %#', (text, message) => {
    expect(() => meshFrom(text, 'a.su2')).toThrow(message);
  });
});

describe('Gmsh', () => {
  test.each(['LE', 'BE'])('reads binary in %s order', (order) => {
    expect([...meshFrom(binaryTriangle(order), 'a.msh').mesh.coordinates]).toEqual([0, 0, 2, 0, 0, 3]);
  });

  test('names groups that have no name, and entities that have no group', () => {
    expect(meshFrom(GMSH2.replace('1 1 "', '2 1 "'), 'a.msh').mesh.boundaryNames).toEqual(['boundary-1']);
    expect(meshFrom(GMSH4.replace('0 1 1 0\n1 0', '0 0 0\n1 0'), 'a.msh').mesh.boundaryNames).toEqual(['curve-7']);
  });

  test('takes an element in two groups once', () => {
    const twice = GMSH2.replace('\n6\n', '\n8\n')
      .replace('2 1 2 1', '7 1 2 5 1 2 1\n$&')
      .replace('6 2 2', '8 2 2 3 1 1 2 3\n$&');
    for (const text of [twice, GMSH4.replace('0 1 1 0\n1 0', '0 2 1 5 0\n1 0')]) {
      expect(meshFrom(text, 'a.msh')).toEqual({
        mesh: square,
        notices: expect.stringMatching(/both "paroi é" and "boundary-5"/),
      });
    }
  });

  test('reads a shell as a surface, which is refused where cells are needed', () => {
    const shell = GMSH2.replace('1.5 1 0', '1.5 1 1');
    const { mesh, notices } = meshFrom(shell, 'a.msh');
    expect([mesh.cells.shapes.length, mesh.faces.shapes.length]).toEqual([0, 2]);
    expect(notices).toMatch(/only a surface.*\(1.5, 1, 1\) is off z = 0/);
    expect(() => readMesh(utf8(shell), 'a.msh', { needCells: true })).toThrow(/not flat.*Physical Volume/);
  });

  test('reads a mesh in the x-z plane with a notice', () => {
    const upright = GMSH2.replace(/^(\d+ [\d.]+) 1 0$/gm, '$1 0 1');
    expect(meshFrom(upright, 'a.msh')).toEqual({ mesh: square, notices: expect.stringMatching(/x-z plane/) });
  });

  test.each([
    [GMSH2.replace('\n6\n', '\n4\n').replace(/^[56] 2 2.*\n/gm, ''), /no cells, only lines.*Physical Surface/],
    [GMSH2.replace('3 900\n', '3 77\n'), /line 19: .*node 77/],
    [GMSH2.replace('900 0 1', '2 0 1'), /line 13: node 2 is defined twice/],
    [GMSH4.replace('1 4 1 4', '1 1000000000000 1 4'), /line 14: .*cannot fit/],
    [GMSH4.replace('4.1', '4'), /format 4 is not supported.*msh41/],
    ['(0 "grid")\n', /Fluent/],
  ])('refuses damage %#', (text, message) => {
    expect(() => meshFrom(text, 'a.msh')).toThrow(message);
  });
});

test('what a format cannot do is refused with the formats that can', () => {
  const field = { name: 'p', location: 'node', components: 1, values: new Float64Array(4) };
  expect(() => readMesh(utf8(SU2), 'a.cas')).toThrow(/a.cas: .*\.su2, \.msh/);
  expect(() => writeMesh(square, 'a.su2', [field])).toThrow(/fields cannot be written.*\.vtu/);
  expect(() => writeMesh(square, 'a.vtu', [{ ...field, location: 'cell' }])).toThrow(/4 values for 2 cells/);
});

test.each([...samples, ['binary.msh', binaryTriangle('LE')], ['selig.dat', SELIG], ['lednicer.dat', LEDNICER]])(
  'a corrupted %s gives data or a ShockmeshError',
  (name, content) => {
    const junk = fc.oneof(
      fc.uint8Array({ maxLength: 4 }),
      fc.constantFrom('-', '-1', '0', ' ', '\n', '99999999999', 'e999', ',').map(utf8),
    );
    const edits = fc.array(fc.tuple(fc.nat(content.length), fc.constantFrom(0, 1, 1, 4, 20, 1000), junk), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(edits, (changes) => {
      const bytes = changes.reduce(
        (b, [at, cut, add]) => Buffer.concat([b.subarray(0, at), add, b.subarray(at + cut)]),
        utf8(content),
      );
      try {
        if (name.endsWith('.dat')) return readAirfoil(bytes, name).every(Number.isFinite);
        return Array.isArray(findMeshProblems(readMesh(bytes, name)));
      } catch (error) {
        if (error instanceof ShockmeshError) return error.message.startsWith(name);
        throw error;
      }
    });
    fc.assert(property, { seed: 2, numRuns: 600 });
  },
);
