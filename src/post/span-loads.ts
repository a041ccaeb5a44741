import type { Table } from '../formats/csv.js';
import type { Point3 } from '../geometry/patch.js';
import { between3, dot3, pointAt3 } from '../geometry/space.js';
import type { Mesh } from '../mesh/mesh.js';
import { type Body, type Section, sectionAt } from './sections.js';
import { type Span, shareAt } from './span.js';
import { LOADED } from './tractions.js';

/** The strips from root to tip. A whole model has twice as many. */
const STRIPS = 40;

/** The load on the walls between two cuts. Its coefficients are on its own chord, and are NaN without one. */
export interface Strip {
  readonly share: number;
  readonly position: number;
  readonly width: number;
  readonly chord: number;
  readonly cl: number;
  readonly cd: number;
  /** About the quarter chord of the longest body, positive nose up. */
  readonly cm: number;
  /** Lift and drag per unit span, over the dynamic pressure. */
  readonly clc: number;
  readonly cdc: number;
}

interface Load {
  readonly centre: Point3;
  readonly force: Point3;
  moment: number;
}

/** A polygon of loaded points. Two cuts across a triangle leave at most five. */
class Polygon {
  readonly points = new Float64Array(6 * LOADED);
  /** The end of the points' numbers. */
  end = 0;

  /** Adds the point that lies a share of the way between two of `from`. */
  add(from: Float64Array, a: number, b: number, share: number): void {
    for (let k = 0; k < LOADED; k++) this.points[this.end++] = from[a + k] + share * (from[b + k] - from[a + k]);
  }

  /** Gives its parts up to a coordinate, and beyond it. */
  split(axis: number, position: number, within: Polygon, beyond: Polygon): void {
    const { points, end } = this;
    within.end = beyond.end = 0;
    for (let a = 0; a < end; a += LOADED) {
      const b = (a + LOADED) % end;
      const from = points[a + axis] - position;
      const to = points[b + axis] - position;
      (from > 0 ? beyond : within).add(points, a, a, 0);
      if (from > 0 === to > 0) continue;
      within.add(points, a, b, from / (from - to));
      beyond.add(points, a, b, from / (from - to));
    }
  }

  /** Adds its load to a strip's, by the middles of its triangles' sides: exact for moments of linear tractions. */
  addTo(load: Load, up: number): void {
    const { points: p } = this;
    for (let b = LOADED, c = 2 * LOADED; c < this.end; b = c, c += LOADED) {
      const nx = (p[b + 1] - p[1]) * (p[c + 2] - p[2]) - (p[b + 2] - p[2]) * (p[c + 1] - p[1]);
      const ny = (p[b + 2] - p[2]) * (p[c] - p[0]) - (p[b] - p[0]) * (p[c + 2] - p[2]);
      const nz = (p[b] - p[0]) * (p[c + 1] - p[1]) - (p[b + 1] - p[1]) * (p[c] - p[0]);
      const third = Math.sqrt(nx * nx + ny * ny + nz * nz) / 6;
      for (let d = 0; d < 3; d++) load.force[d] += third * (p[3 + d] + p[b + 3 + d] + p[c + 3 + d]);
      load.moment +=
        third * (this.momentAt(0, b, load, up) + this.momentAt(b, c, load, up) + this.momentAt(c, 0, load, up));
    }
  }

  /** Per area, midway between two points. */
  private momentAt(a: number, b: number, { centre }: Load, up: number): number {
    const { points: p } = this;
    const high = (p[a + up] + p[b + up]) / 2 - centre[up];
    const behind = (p[a] + p[b]) / 2 - centre[0];
    return (high * (p[a + 3] + p[b + 3]) - behind * (p[a + 3 + up] + p[b + 3 + up])) / 2;
  }
}

/** The length of x that a section's bodies cover, and the quarter-chord point of the longest. */
function chordOf({ bodies, coordinates }: Section): { chord: number; centre: Point3 } {
  const x = (point: number): number => coordinates[3 * point];
  const length = ({ front, back }: Body): number => x(back) - x(front);
  let [chord, covered] = [0, -Infinity];
  for (const { front, back } of bodies) {
    chord += Math.max(0, x(back) - Math.max(covered, x(front)));
    covered = Math.max(covered, x(back));
  }
  if (bodies.length === 0) return { chord, centre: [0, 0, 0] };
  const { front, back } = bodies.reduce((a, b) => (length(b) > length(a) ? b : a));
  return { chord, centre: between3(pointAt3(coordinates, front), pointAt3(coordinates, back), 0.25) };
}

/** Shares the walls' load out among strips of equal width, in the order of their coordinate. Nothing is lost. */
export function spanLoads(
  mesh: Mesh,
  span: Span,
  triangles: Float64Array,
  axes: { readonly lift: Point3; readonly drag: Point3 },
): Strip[] {
  const { axis, up, low, high, root } = span;
  const count = Math.abs(root - (low + high) / 2) < (high - low) / 4 ? 2 * STRIPS : STRIPS;
  const width = (high - low) / count;
  const sums = Array.from({ length: count }, (_, k) => {
    const position = low + (k + 0.5) * width;
    const share = shareAt(span, position);
    return { position, share, ...chordOf(sectionAt(mesh, span, share)), force: [0, 0, 0] as Point3, moment: 0 };
  });
  const [triangle, within, beyond] = [new Polygon(), new Polygon(), new Polygon()];
  const shareOut = (first: number): void => {
    let least = Infinity;
    triangle.end = 0;
    for (let at = first; at < first + 3 * LOADED; at += LOADED) {
      triangle.add(triangles, at, at, 0);
      least = Math.min(least, triangles[at + axis]);
    }
    for (let k = Math.min(count - 1, Math.floor((least - low) / width)), rest = triangle; rest.end > 0; k++) {
      const next = rest === triangle ? beyond : triangle;
      rest.split(axis, k + 1 < count ? low + (k + 1) * width : Infinity, within, next);
      within.addTo(sums[k], up);
      rest = next;
    }
  };
  for (let first = 0; first < triangles.length; first += 3 * LOADED) shareOut(first);
  return sums.map(({ share, position, chord, force, moment }) => {
    const [clc, cdc] = [axes.lift, axes.drag].map((direction) => dot3(force, direction) / width);
    const scale = chord > 0 ? 1 / chord : Number.NaN;
    return {
      share,
      position,
      width,
      chord,
      cl: clc * scale,
      cd: cdc * scale,
      cm: (moment / width) * scale ** 2,
      clc,
      cdc,
    };
  });
}

export function loadTable({ axis }: Span, strips: readonly Strip[]): Table {
  return {
    columns: ['station', 'xyz'[axis], 'width', 'chord', 'cl', 'cd', 'cm', 'cl*c', 'cd*c'],
    rows: strips.map((s) => [s.share, s.position, s.width, s.chord, s.cl, s.cd, s.cm, s.clc, s.cdc]),
  };
}
