/** The planes by which a cell may be split, best first. */
import type { Point3 } from '../../geometry/patch.js';
import { along3, dot3, unit3 } from '../../geometry/space.js';
import type { Honeycomb } from '../../mesh/polyhedra/honeycomb.js';
import { SAME_WAY } from '../../mesh/polyhedra/quality.js';

/**
 * The normals of planes that lie like the cell's own faces, so that boxes stay boxes and layers stay layers. The first
 * has the smallest section, and so leaves the roundest children. Slanted planes follow, as a last resort.
 */
export function cuttingNormals(honeycomb: Honeycomb, cell: number): Point3[] {
  const faces = honeycomb.facesOf(cell).map((id) => honeycomb.faceGeometry(id));
  const ways: Point3[] = [];
  for (const { area, size } of faces.toSorted((a, b) => b.size - a.size)) {
    const k = ways.findIndex((way) => Math.abs(dot3(unit3(way), area)) > SAME_WAY * size);
    if (k < 0) ways.push(area);
    else ways[k] = along3(ways[k], area, Math.sign(dot3(ways[k], area)));
  }
  const shadow = (normal: Point3): number => faces.reduce((sum, { area }) => sum + Math.abs(dot3(area, normal)), 0);
  const byShadow = (normals: Point3[]): Point3[] =>
    normals
      .map((normal) => ({ normal, size: shadow(normal) }))
      .sort((a, b) => a.size - b.size)
      .map(({ normal }) => normal);
  const own = ways.map(unit3);
  // Square to the largest faces: a triangle or a wedge has no face that lies across its length.
  const across = own.slice(1).map((normal) => unit3(along3(normal, own[0], -dot3(normal, own[0]))));
  const likely = byShadow([...own, ...across])
    .filter((normal, k, all) => all.findIndex((other) => Math.abs(dot3(other, normal)) > 0.9999) === k)
    .slice(0, 6);
  return [
    ...likely,
    ...likely.slice(1).flatMap((normal) => [0.5, -0.4].map((tilt) => unit3(along3(likely[0], normal, tilt)))),
  ];
}
