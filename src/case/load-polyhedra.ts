/** Turns a case's mesh into the polygons or polyhedra that it asks for. */
import { dualMesh, improvePolyhedra, openHoneycomb } from '../adapt/polyhedral/operations.js';
import { withShape } from '../adapt/remesh.js';
import type { Mesh } from '../mesh/mesh.js';
import { meshOf } from '../mesh/polyhedra/exchange.js';
import { assertValidMesh } from '../mesh/validate.js';
import { settingsByBoundary } from './bind.js';
import type { FullCase } from './schema.js';

export function polyhedraFor(setup: FullCase, given: Mesh): Mesh {
  const { from = 'cells', passes = 0, limit, weights } = setup.polyhedra ?? {};
  const types = settingsByBoundary(setup, given).map(({ type }) => type);
  const fixed = given.boundaryNames.filter((_, boundary) => types[boundary] === 'periodic');
  const shaped = withShape(given);
  let mesh = from === 'dual' ? dualMesh(shaped, { fixed }) : meshOf(openHoneycomb(shaped));
  for (let pass = 0; pass < passes; pass++) mesh = improvePolyhedra(mesh, { fixed, limit, weights });
  assertValidMesh(mesh, 'the polyhedral mesh');
  return mesh;
}
