/** Turns a case's mesh into the polygons or polyhedra that it asks for. */
import { dualMesh, improvePolyhedra, openHoneycomb } from '../adapt/polyhedral/operations.js';
import { withShape } from '../adapt/remesh.js';
import { describePoint } from '../errors.js';
import { dot3, minus3 } from '../geometry/space.js';
import type { Mesh } from '../mesh/mesh.js';
import { honeycombOf, meshOf } from '../mesh/polyhedra/exchange.js';
import { SAME_WAY } from '../mesh/polyhedra/quality.js';
import { assertValidMesh } from '../mesh/validate.js';
import { settingsByBoundary } from './bind.js';
import { refuseKey } from './refuse.js';
import type { FullCase } from './schema.js';

/** The share of the wall cells that may have their centroid behind the wall. */
const TOLERATED = 0.01;

/**
 * A dual cell bends with the wall. If it is thinner than its bend is deep, its centroid lies in the body, and the flow
 * breaks down. Cells that wrap a sharp edge do no such harm, and are not counted.
 */
function checkWallCells(mesh: Mesh, isWall: (boundary: number) => boolean): void {
  const honeycomb = honeycombOf(mesh);
  const buried = honeycomb.cells.flatMap((cell) => {
    const ids = honeycomb.facesOf(cell).filter((id) => isWall(~honeycomb.face(id).right));
    const faces = ids.map((id) => honeycomb.faceGeometry(id));
    const isSmooth = faces.every(({ area, size }) => dot3(area, faces[0].area) > SAME_WAY * size * faces[0].size);
    if (faces.length === 0 || !isSmooth) return [];
    const { centroid } = honeycomb.cellGeometry(cell);
    return [faces.some(({ area, centre }) => dot3(minus3(centre, centroid), area) <= 0) && centroid];
  });
  const found = buried.filter((centroid) => centroid !== false);
  if (found.length <= TOLERATED * buried.length) return;
  const first = describePoint(found[0].slice(0, mesh.dimension));
  const cause = `the wall layers are too thin for a dual: ${found.length} of its cells, the first at ${first}, have their centre inside the curved wall`;
  refuseKey('polyhedra.from', cause, 'Use cells');
}

export function polyhedraFor(setup: FullCase, given: Mesh): Mesh {
  const { from = 'cells', passes = 0, limit, weights } = setup.polyhedra ?? {};
  const types = settingsByBoundary(setup, given).map(({ type }) => type);
  const fixed = given.boundaryNames.filter((_, boundary) => types[boundary] === 'periodic');
  const shaped = withShape(given);
  let mesh = from === 'dual' ? dualMesh(shaped, { fixed }) : meshOf(openHoneycomb(shaped));
  if (from === 'dual') checkWallCells(mesh, (boundary) => types[boundary] === 'wall');
  for (let pass = 0; pass < passes; pass++) mesh = improvePolyhedra(mesh, { fixed, limit, weights });
  assertValidMesh(mesh, 'the polyhedral mesh');
  return mesh;
}
