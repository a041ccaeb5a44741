import { findCorners } from '../geometry/corners.js';
import type { Curve } from '../geometry/curve.js';
import { distance, type Point } from '../geometry/predicates.js';
import { splineThrough } from '../geometry/spline.js';
import type { BoundaryGeometry, Mesh } from '../mesh/mesh.js';
import { Outline } from './outline.js';

/** A polygon that turns by less than this at a node runs straight through it. */
const STRAIGHT = 1e-7;

function loopsOf({ next }: Outline): number[][] {
  const seen = new Uint8Array(next.length);
  const loops: number[][] = [];
  for (let first = 0; first < next.length; first++) {
    const loop: number[] = [];
    for (let face = first; !seen[face]; face = next[face]) {
      seen[face] = 1;
      loop.push(face);
    }
    if (loop.length > 0) loops.push(loop);
  }
  return loops;
}

/** The places in a loop at which a curve starts: corners, changes of name, and the ends of straight lines. */
function breaksIn(outline: Outline, loop: number[]): number[] {
  const { faceBoundary } = outline.mesh;
  const n = loop.length;
  const corners = new Set(
    findCorners(
      loop.map((face) => outline.point(face, 0)),
      0,
    ),
  );
  const turns = loop.map((face) => Math.abs(outline.turn(face)));
  const turn = (i: number): number => turns[(i + n) % n];
  // Rounded coordinates line up by chance, but then the next node hardly turns either.
  const endsLine = (i: number, step: number): boolean =>
    turn(i + step) < STRAIGHT && (turn(i) > 0.02 || (turn(i) >= STRAIGHT && turn(i + 2 * step) < STRAIGHT));
  return loop.flatMap((face, i) => {
    const renamed = faceBoundary[face] !== faceBoundary[outline.previous[face]];
    return renamed || (corners.has(i) && turn(i) >= STRAIGHT) || endsLine(i, 1) || endsLine(i, -1) ? [i] : [];
  });
}

/** Gives a 2D mesh that has no geometry one: cubic splines through its boundary nodes. No node moves. */
export function fitBoundary(mesh: Mesh): Mesh & { readonly geometry: BoundaryGeometry } {
  if (mesh.geometry) return { ...mesh, geometry: mesh.geometry };
  const outline = new Outline(mesh);
  const curves: Curve[] = [];
  const faceCurve = new Int32Array(mesh.faces.shapes.length);
  const parameters = new Float64Array(2 * faceCurve.length);
  const addCurve = (faces: number[], closed: boolean): void => {
    const points: Point[] = [outline.point(faces[0], 0), ...faces.map((face) => outline.point(face, 1))];
    const knots = [0];
    for (let i = 0; i < faces.length; i++) knots.push(knots[i] + distance(points[i], points[i + 1]));
    faces.forEach((face, i) => {
      faceCurve[face] = curves.length;
      for (let end = 0; end < 2; end++) parameters[2 * face + end] = knots[i + end] / knots[faces.length];
    });
    curves.push(splineThrough(points, closed ? 'periodic' : 'free'));
  };
  for (const loop of loopsOf(outline)) {
    const breaks = breaksIn(outline, loop);
    const twice = [...loop, ...loop];
    if (breaks.length === 0) addCurve(loop, true);
    for (const [k, from] of breaks.entries())
      addCurve(twice.slice(from, breaks[k + 1] ?? breaks[0] + loop.length), false);
  }
  return { ...mesh, geometry: { curves, faceCurve, parameters } };
}
