import { describe, expect, it } from 'vitest';
import { decodeCheckpoint, encodeCheckpoint } from '../../../src/case/checkpoint.js';
import { joinBytes } from '../../../src/formats/output.js';
import { listsOf } from '../../../src/linear/lists.js';
import { checkMesh } from '../../../src/mesh/check.js';
import { polygonLoops, polygonMesh } from '../../../src/mesh/polyhedra/polygons.js';
import { measurePolyhedra } from '../../../src/mesh/polyhedra/values.js';
import { backendFor } from '../../support/backends.js';
import { converge, largest, overBump, simulationOn } from '../../support/flows.js';
import { boxMesh } from '../../support/meshes.js';

/** A square of side 2: an L with a hanging node, and its notch, of which one corner is cut off as a speck. */
function notchedSquare(
  loops = [
    [0, 1, 2, 3, 4, 5, 6],
    [3, 7, 9, 5, 4],
    [7, 8, 9],
  ],
) {
  const near = 2 - 1e-7;
  return polygonMesh({
    coordinates: Float64Array.of(0, 0, 1, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2, 2, near, 2, 2, near, 2),
    loops: listsOf(loops),
    boundaryEdges: Int32Array.of(0, 1, 1, 2, 2, 3, 3, 7, 7, 8, 8, 9, 9, 5, 5, 6, 6, 0),
    faceBoundary: new Int32Array(9),
    boundaryNames: ['outside'],
  });
}

describe('a mesh of polygons', () => {
  it('may have hanging nodes, notches and specks', () => {
    const mesh = notchedSquare();
    expect(checkMesh(mesh)).toMatchObject({ valid: true, cells: 3 });
    const { volumes, centroids } = measurePolyhedra(mesh);
    expect(volumes[0]).toBeCloseTo(3, 14);
    expect(volumes[2] / 5e-15).toBeCloseTo(1, 6);
    expect(centroids[0]).toBeCloseTo(5 / 6, 14);
    expect([...polygonLoops(mesh).items.subarray(0, 7)]).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  it('refuses a clockwise loop and an edge without a neighbour', () => {
    expect(() => notchedSquare([[6, 5, 4, 3, 2, 1, 0]])).toThrow(/polygon at \(0, 2\).*inverted/);
    expect(() =>
      notchedSquare([
        [0, 1, 2, 3, 4, 5, 6],
        [3, 7, 9, 5],
        [7, 8, 9],
      ]),
    ).toThrow(/no neighbour/);
  });

  it('keeps a uniform flow, and survives a checkpoint', async () => {
    const mesh = notchedSquare();
    const simulation = simulationOn(await backendFor(), mesh, { flow: { mach: 0.6, alpha: 20 } });
    const { loops, residual, graph } = simulation.flow;
    expect(graph.count).toBe(3);
    expect(largest(loops.vector(residual))).toBeLessThan(1e-14);
    const saved = encodeCheckpoint({ key: '', mesh, nodeStates: new Float64Array(), snapshot: simulation.snapshot() });
    expect(decodeCheckpoint(joinBytes(saved), 'file').mesh.polyhedra).toEqual(mesh.polyhedra);
  });

  it('gives the forces of the same cells as an ordinary mesh, across periodic boundaries too', async () => {
    const cells = boxMesh({ size: [16, 6], shape: 'mixed', jitter: 0.1, map: overBump });
    const polygons = polygonMesh({ ...cells, loops: polygonLoops(cells), boundaryEdges: cells.faces.nodes });
    const setup = { flow: { mach: 0.4 }, scheme: { volumes: 'cell' }, boundaries: { ymin: 'wall' } };
    const backend = await backendFor();
    for (const sides of [{}, { xmin: 'periodic', xmax: 'periodic' }]) {
      const [plain, general] = [cells, polygons].map((mesh) =>
        converge(simulationOn(backend, mesh, { ...setup, boundaries: { ...setup.boundaries, ...sides } })).forces(),
      );
      expect(general.cl).toBeCloseTo(plain.cl, 6);
    }
  });
});
