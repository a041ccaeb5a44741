import { expect, it } from 'vitest';
import { cornersOf, meanPoint } from '../../src/mesh/mesh.js';
import { MeshCutter } from '../../src/mesh/parts.js';
import { boxMesh } from '../support/meshes.js';

/** It has more rows than columns, so the fewest links are cut along the layer. */
const layer = boxMesh({ size: [15, 39], shape: 'box', map: ([x, y]) => [x, 0.01 * y] });

function ownPoints(location, layered) {
  const { mesh, [location]: selection } = new MeshCutter(layer, [], location, 2, layered).cut(0);
  const own = [...selection.owners.keys()].filter((k) => selection.owners[k] === 0);
  return own.map((k) => meanPoint(mesh, location === 'node' ? [k] : cornersOf(mesh.cells, k)));
}

it.each(['node', 'cell'])('a boundary layer is cut across and not along, by %s', (location) => {
  expect(Math.max(...ownPoints(location, false).map(([, y]) => y))).toBeLessThan(0.0051);
  expect(Math.max(...ownPoints(location, true).map(([x]) => x))).toBeLessThan(0.51);
});
