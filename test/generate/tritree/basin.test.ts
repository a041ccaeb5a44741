import { expect, it } from 'vitest';
import { generateBasinMesh } from '../../../src/generate/tritree/basin.js';
import { checkMesh } from '../../../src/mesh/check.js';
import { cornersOn, nodePoint } from '../../../src/mesh/mesh.js';
import { gridOf, innerAngles, raggedDepths } from '../../support/tritree.js';

const pointsOn = (mesh, name) =>
  Array.from(cornersOn(mesh, [mesh.boundaryNames.indexOf(name)]), (node) => nodePoint(mesh, node));
const radiusOf = (x, y) => Math.hypot(x - 1203, y - 1190);
/** A round lake with a radius of 1,000, which is 20 deep. */
const bowl = (x, y) => 20 * (1 - (radiusOf(x, y) / 1000) ** 2);
const lake = gridOf([61, 61], 40, bowl);

it('gives a lake its shore and its area', () => {
  const mesh = generateBasinMesh(lake);
  const { problems, volume } = checkMesh(mesh);
  expect([problems, mesh.boundaryNames, innerAngles(mesh).odd]).toEqual([[], ['coast'], 0]);
  expect(volume / (Math.PI * 1e6)).toBeCloseTo(1, 2.5);
  for (const [x, y] of pointsOn(mesh, 'coast')) expect(Math.abs(radiusOf(x, y) - 1000)).toBeLessThan(1.5);
});

it('gives a lake its bottom and its volume, at the true scale', () => {
  const mesh = generateBasinMesh(lake, { dimension: 3, size: 100 });
  const { problems, volume } = checkMesh(mesh);
  expect([problems, mesh.boundaryNames]).toEqual([[], ['bottom', 'surface']]);
  expect(Math.abs(volume / (Math.PI * 1e7) - 1)).toBeLessThan(0.015);
  for (const [x, y, z] of pointsOn(mesh, 'bottom')) expect(Math.abs(z + bowl(x, y))).toBeLessThan(0.2);
  for (const [, , z] of pointsOn(mesh, 'surface')) expect(z).toBe(0);
});

it.each([2, 3])('meshes an open sea with a sloping bottom exactly, in %dD', (dimension) => {
  const grid = gridOf([5, 4], 1, (x) => 0.5 + x / 4);
  const { problems, volume, boundaries } = checkMesh(generateBasinMesh(grid, { dimension, size: 0.4 }));
  expect([problems, volume]).toEqual([[], expect.closeTo(12, 11)]);
  expect(Object.keys(boundaries)).toEqual(expect.arrayContaining(['south', 'east', 'north', 'west']));
});

it.each([Number.NaN, 0])('puts the coast midway to land that is marked %d', (land) => {
  const mesh = generateBasinMesh(gridOf([11, 11], 1, (_, y) => (y < 4.5 ? 7 : land)));
  for (const [, y] of pointsOn(mesh, 'coast')) expect(y).toBeCloseTo(4.5, 12);
  for (const [x] of pointsOn(mesh, 'east')) expect(x).toBe(10);
  expect(mesh.boundaryNames).not.toContain('north');
});

it.each([1, 2])('meshes ragged coast %d with its islands', (seed) => {
  const grid = gridOf([101, 81], 0.01, raggedDepths(seed));
  const mesh = generateBasinMesh(grid);
  expect([checkMesh(mesh).problems, innerAngles(mesh).odd]).toEqual([[], 0]);
  expect(checkMesh(generateBasinMesh(grid, { dimension: 3, size: 0.08 })).problems).toEqual([]);
});

it('says what it leaves out', () => {
  const notices = [];
  const depthAt = (x, y) => (x === 15 ? -1 : x === 5 && y === 5 ? -0.01 : 1);
  generateBasinMesh(gridOf([21, 21], 1, depthAt), { size: 1 }, (notice) => notices.push(notice));
  expect(notices).toEqual([
    expect.stringContaining('only the largest of 2 bodies of water'),
    expect.stringContaining('1 of 1 islands are too small'),
  ]);
});

it.each([
  [gridOf([3, 3], 1, () => -1), {}, 'no point is under water'],
  [{ ...lake, x: lake.x.toReversed() }, {}, 'it is no grid'],
  [lake, { size: 1000 }, 'a size of 1000 does not suit a grid 2400 long'],
  [lake, { size: 1e-4 }, 'does not suit'],
  [gridOf([201, 201], 1, (x, y) => (x === 7 && y === 7 ? 1 : -1)), { size: 20 }, 'too small for a size of 20'],
  [gridOf([11, 11], 0.01, () => 50), { dimension: 3 }, 'not in degrees'],
])('refuses bad input %#', (grid, settings, message) => {
  expect(() => generateBasinMesh(grid, settings)).toThrow(message);
});
