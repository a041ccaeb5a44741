import { expect, it } from 'vitest';
import { checkMesh, coarsenMesh, subdivideMesh } from '../../src/case/mesh-entry.js';
import { measureCells } from '../../src/mesh/measure.js';
import { nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { tryPairing } from '../../src/mesh/periodic.js';
import { boxMesh } from '../support/meshes.js';

const periodic = [{ boundary: 'xmin', partner: 'xmax' }];
const integralOf = (mesh, { values }) =>
  measureCells(mesh).volumes.reduce((sum, size, cell) => sum + size * values[cell], 0);

it.each([2, 3])('subdivides a %iD mesh with its fields and periodic sides, and back again', (dimension) => {
  const mesh = boxMesh({ dimension, size: 3, shape: dimension === 2 ? 'mixed' : 'box', jitter: 0.2 });
  const values = Float64Array.from(mesh.cells.shapes, (_, cell) => 2 + Math.sin(cell));
  const field = { name: 'soot', location: 'cell', components: 1, values };
  const fine = subdivideMesh(mesh, { periodic }).adapt((a) => nodePoint(mesh, a)[0] < 0.1, [field]);
  expect(checkMesh(fine.mesh)).toMatchObject({ valid: true, volume: expect.closeTo(1, 12) });
  expect(nodeCount(fine.mesh)).toBeGreaterThan(nodeCount(mesh));
  expect(tryPairing(fine.mesh, 0, 1)).toHaveProperty('partners');
  expect(integralOf(fine.mesh, fine.fields[0])).toBeCloseTo(integralOf(mesh, field), 12);
  const back = fine.adapt(() => -1, fine.fields);
  expect(back.mesh.coordinates).toEqual(mesh.coordinates);
  expect([...back.fields[0].values]).toEqual(Array.from(values, (value) => expect.closeTo(value, 2)));
});

it('coarsens a mesh to valid ones of the same area', () => {
  const meshes = coarsenMesh(boxMesh({ size: 24, jitter: 0.2 }), { periodic });
  expect(meshes.length).toBeGreaterThan(1);
  for (const mesh of meshes) {
    expect(checkMesh(mesh)).toMatchObject({ valid: true, volume: expect.closeTo(1, 12) });
    expect(tryPairing(mesh, 0, 1)).toHaveProperty('partners');
  }
});

it('names a boundary or a field that does not fit', () => {
  const mesh = boxMesh({ size: [3, 4] });
  expect(() => subdivideMesh(mesh, { periodic: [{ boundary: 'xmin', partner: 'left' }] })).toThrow(
    /no boundary "left"/,
  );
  expect(() => coarsenMesh(mesh, { periodic: [{ boundary: 'xmin', partner: 'ymin' }] })).toThrow(/do not match/);
  const field = { name: 'soot', location: 'node', components: 2, values: new Float64Array(20) };
  expect(() => subdivideMesh(mesh).adapt(() => 1, [field])).toThrow(/field "soot"/);
});
