import { patchOf } from '../src/geometry/nurbs/project.js';
import { wingSolid } from '../src/geometry/solids/wing.js';
import { along3, cross3, unit3 } from '../src/geometry/space.js';
import { printTable } from './table.js';
import { medianInTurn, timed } from './timing.js';

const POINTS = 100_000;

/** Prints the cost of projecting a nearby point on each face of a wing, also in evaluations of its surface. */
export function benchProjection({ repeats }) {
  const stations = [{ leadingEdge: [0, 0, 0] }, { leadingEdge: [1, 3, 0], chord: 0.4 }];
  const { faces } = wingSolid({ airfoil: 'naca2412', stations }, { name: 'wing', half: true });
  const places = Array.from({ length: POINTS }, (_, k) => [(k + 0.5) / POINTS, (k * 0.618034) % 1]);
  const rows = faces.map((face) => {
    const { project } = patchOf(face);
    const queries = places.map(([u, v]) => {
      const [point, du, dv] = face.surface.derivatives(u, v);
      const normal = unit3(cross3(du, dv));
      return [along3(point, normal, 1e-4), normal];
    });
    const [evaluating, projecting] = medianInTurn(
      [
        () => timed(() => places.map(([u, v]) => face.surface.derivatives(u, v)[0][0])),
        () => timed(() => queries.map(([point, normal]) => project(point, normal).point[0])),
      ],
      repeats,
    ).map(({ seconds }) => seconds);
    return { 'µs per point': (1e6 * projecting) / POINTS, evaluations: projecting / evaluating };
  });
  printTable('Projection on the faces of a wing', rows);
}
