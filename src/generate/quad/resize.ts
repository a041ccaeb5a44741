/** Meshing again from the base tree, to sizes given on an earlier mesh (Ebeida et al., Algorithm 3). */
import type { Curve } from '../../geometry/curve.js';
import { distance } from '../../geometry/predicates.js';
import type { Section } from '../../geometry/section.js';
import { type BoundaryGeometry, cornersOf, type Mesh } from '../../mesh/mesh.js';
import type { Domain } from '../domain.js';
import type { Plan } from '../plan.js';
import type { Quadtree } from '../quadtree.js';
import { assemble } from './assemble.js';
import { baseTree, fitTree } from './mesh-quads.js';
import { canSplit, SLACK, smoothTree } from './tree.js';

/** The domain that a generated mesh fills. `farfield` is the radius that it was given, if it has no outer section. */
export function domainOf({ geometry, faceBoundary, boundaryNames }: Mesh, farfield?: number): Domain {
  const { curves, faceCurve } = geometry as BoundaryGeometry;
  const names = new Map(Array.from(faceCurve, (curve, face) => [curves[curve], boundaryNames[faceBoundary[face]]]));
  const sections: Section[] = [];
  let loop: Curve[] = [];
  curves.forEach((curve, k) => {
    loop.push(curve);
    const gapTo = (next?: Curve): number => (next ? distance(curve.point(1), next.point(0)) : Infinity);
    if (gapTo(curves[k + 1]) < gapTo(loop[0])) return;
    const curveNames = loop.map((own) => names.get(own) as string);
    sections.push({ name: curveNames[0], curves: loop, curveNames });
    loop = [];
  });
  return { sections: sections.slice(0, -1), farfield: farfield ?? sections[sections.length - 1] };
}

/** Splits the squares that overlap a box until they suit `wanted`. */
function refineBox(tree: Quadtree, [west, south, east, north]: readonly number[], wanted: number): void {
  const pending = [0, 1, 2, 3];
  for (let cell = pending.pop(); cell !== undefined; cell = pending.pop()) {
    const size = tree.sizeOf(cell);
    const x = tree.origin[0] + tree.column[cell] * size;
    const y = tree.origin[1] + tree.row[cell] * size;
    if (size <= SLACK * wanted || x >= east || x + size <= west || y >= north || y + size <= south) continue;
    if (!canSplit(tree, cell)) continue;
    const first = tree.split(cell);
    pending.push(first, first + 1, first + 2, first + 3);
  }
}

/**
 * Gives a maker of meshes whose squares are no larger than the geometry asks, nor than `scale` times `sizes`, which lie
 * at the nodes of `old`. Each starts from the base tree, so what `old` refined and no longer needs is undone.
 */
export function resizer(plan: Plan, old: Mesh, sizes: Float64Array): (scale: number) => Mesh {
  const base = baseTree(plan);
  const { coordinates, cells } = old;
  return (scale) => {
    const tree = base.clone();
    for (let cell = 0; cell < cells.shapes.length; cell++) {
      const corners = cornersOf(cells, cell);
      const box = [Infinity, Infinity, -Infinity, -Infinity];
      let density = 0;
      for (const node of corners) {
        for (let d = 0; d < 2; d++) {
          box[d] = Math.min(box[d], coordinates[2 * node + d]);
          box[2 + d] = Math.max(box[2 + d], coordinates[2 * node + d]);
        }
        density += 1 / sizes[node] / corners.length;
      }
      refineBox(tree, box, scale / density);
    }
    smoothTree(tree);
    return assemble(plan.region.borders, fitTree(tree, plan), plan.layering).toMesh();
  };
}
