import { expect, test } from 'vitest';
import { readMesh, writeMesh } from '../../src/formats/index.js';
import { nodeCount } from '../../src/mesh/mesh.js';
import { Shape } from '../../src/mesh/shapes.js';
import { findMeshProblems } from '../../src/mesh/validate.js';
import { contentOf, faceCounts, load, save, volumeOf } from './forms.js';

/** A block's sizes, and its coordinates one after another. */
function block(size, point) {
  const [ni, nj, nk = 1] = size;
  const points = Array.from({ length: ni * nj * nk }, (_, n) =>
    point(n % ni, Math.floor(n / ni) % nj, Math.floor(n / ni / nj)),
  );
  return { size, values: points[0].flatMap((_, d) => points.map((own) => own[d])) };
}
const grid = (...blocks) =>
  [[blocks.length], ...blocks.map(({ size }) => size), ...blocks.map(({ values }) => values)]
    .map((row) => row.join(' '))
    .join('\n');
const text = (bytes) => Buffer.from(bytes).toString();

/** The square of a strip wraps it round a slit, as a C-grid wraps a plate and its wake. */
const C_GRID = grid(block([9, 3], (i, j) => [(i - 4) ** 2 - j * j, 2 * (i - 4) * j]));
const C_MAP = `# a map in three indices \\
1 \\
1 2 9 3
'symmetry' 1 3 1 9 1 3
'far' 1 5 1 3 1 2
'far' 1 6 1 3 1 2
'far' 1 2 1 2 1 9
'plate' 1 1 1 2 3 7
'one-to-one' 1 1 1 2 1 3 1 1 1 2 9 7 false`;

test('a wake cut is joined, and a named wall of no thickness is not', async () => {
  const { mesh, notices } = await load({ 'a.p2dfmt': C_GRID, 'a.nmf': C_MAP });
  expect([nodeCount(mesh), faceCounts(mesh), findMeshProblems(mesh), notices]).toEqual([
    24,
    { far: 12, plate: 4 },
    [],
    '',
  ]);
  const { files } = await save(mesh, { name: 'b.p2dfmt' });
  expect(text(files['b.p2dfmt'])).toMatch(/^1\n9 3\n/);
  expect(text(files['b.nmf'])).toContain("'one-to-one' 1 1 1 2 1 3 1 1 1 2 9 7 false\n'plate' 1 1 1 2 3 7\n");
  // The block is found again in a mesh that has forgotten it.
  expect((await save(readMesh(writeMesh(mesh, 'a.su2'), 'a.su2'), { name: 'b.p2dfmt' })).files).toEqual(files);
});

test('without a map, all that coincides is joined, with a notice', async () => {
  const { mesh, notices } = await load({ 'a.p2dfmt': C_GRID });
  expect([nodeCount(mesh), faceCounts(mesh)]).toEqual([23, { imin: 2, imax: 2, jmax: 8 }]);
  expect(notices).toMatch(/4 pairs of faces coincide.*thin wall/);
  await expect(load({ 'a.p2dfmt': C_GRID, 'a.nmf': C_MAP.replace('2 9 3', '2 9 4') })).rejects.toThrow(
    /a.nmf, line 3: block 1 is 2 by 9 by 4/,
  );
});

test('blocks of either hand join in spite of round-off, and survive as an unstructured mesh', async () => {
  const blocks = [
    block([3, 3, 3], (i, j, k) => [i, j, k]),
    block([3, 4, 3], (i, j, k) => [2 + j + 1e-7, k, i]),
    block([3, 3, 3], (i, j, k) => [j, 2 + i, k]),
  ];
  const { mesh } = await load({ 'a.xyz': grid(...blocks) });
  expect([nodeCount(mesh), findMeshProblems(mesh), volumeOf(mesh)]).toEqual([72, [], expect.closeTo(28, 5)]);
  const { files } = await save(mesh, { name: 'b.xyz' });
  expect(text(files['b.nmf'])).toContain("'one-to-one' 1 4 1 3 1 3 2 5 1 3 1 3 false");
  expect(text(files['b.nmf'])).toContain("'one-to-one' 1 6 1 3 1 3 3 3 1 3 1 3 true");
  const again = await load((await save({ ...mesh }, { name: 'b.xyz' })).files);
  expect(contentOf(again.mesh)).toEqual(contentOf(mesh));
});

test('the cells at a pole become prisms', async () => {
  const pie = block([3, 7, 3], (i, j, k) => [i * Math.cos((j * Math.PI) / 3), i * Math.sin((j * Math.PI) / 3), k]);
  const { mesh } = await load({ 'a.xyz': grid(pie) });
  expect([findMeshProblems(mesh), faceCounts(mesh)]).toEqual([[], { imax: 12, kmin: 12, kmax: 12 }]);
  expect([mesh.cells.shapes.filter((shape) => shape === Shape.prism).length, volumeOf(mesh)]).toEqual([
    12,
    expect.closeTo(12 * Math.sqrt(3), 10),
  ]);
  expect(contentOf((await load((await save(mesh, { name: 'b.xyz' })).files)).mesh)).toEqual(contentOf(mesh));
});

test('a flat grid one cell or one point thick is 2D, unless it is a wedge or is to be kept', async () => {
  const read = (size, point, options) =>
    load({ 'a.xyz': grid(block(size, point)) }, options).then(({ mesh }) => [mesh.dimension, volumeOf(mesh)]);
  expect(await read([2, 3, 4], (i, j, k) => [j, -2 * i, k])).toEqual([2, 6]);
  expect(await read([3, 1, 4], (i, _, k) => [i, 5, k])).toEqual([2, 6]);
  expect(await read([2, 3, 4], (i, j, k) => [j, -2 * i, k], { keep3d: true })).toEqual([3, expect.closeTo(12, 12)]);
  expect((await read([2, 3, 4], (i, j, k) => [j, i * (1 + k), k]))[0]).toBe(3);
});

test('commas, repeats, one block without a count, and blanking are read', async () => {
  const { mesh, notices } = await load({ 'a.xyz': '3,2\n0,1,2,0,1,2\n3*0., 3*1.5D0\n5*1 0' });
  expect([volumeOf(mesh), notices]).toEqual([1.5, expect.stringMatching(/1 cells at blanked points/)]);
});
