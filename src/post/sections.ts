import type { Table } from '../formats/csv.js';
import { cornersOf, type Field, type Mesh } from '../mesh/mesh.js';
import { axisPlane, Cut, heightOver, joinSteps } from './cut.js';
import { facesAcross, positionAt, type Span } from './span.js';
import { fieldColumns } from './surface.js';

/** A stretch of a cut wall that runs one way in x. Its points are numbered as in the section's `cut`. */
export interface Side {
  readonly name: 'upper' | 'lower';
  /** From front to back. */
  readonly points: readonly number[];
}

/** One connected line of a section. */
export interface Body {
  /** The points of least and greatest x. */
  readonly front: number;
  readonly back: number;
  readonly sides: readonly Side[];
}

/** The walls, cut across the span. */
export interface Section {
  readonly share: number;
  readonly position: number;
  readonly cut: Cut;
  readonly coordinates: Float64Array;
  /** The boundary that each point is on. */
  readonly boundaries: readonly number[];
  /** From front to back. */
  readonly bodies: readonly Body[];
}

/** Splits a line at its ends in x. It must run upstream where the fluid is above it. */
function bodyOf(line: readonly number[], x: (point: number) => number): Body {
  const front = line.reduce((a, b) => (x(b) < x(a) ? b : a));
  const back = line.reduce((a, b) => (x(b) > x(a) ? b : a));
  const start = line[0] === line.at(-1) ? line.indexOf(back) : 0;
  const path = [...line.slice(start), ...line.slice(1, start + 1)];
  const breaks = [...path.keys()].filter((k) => k % (path.length - 1) === 0 || path[k] === front || path[k] === back);
  const sides = breaks.slice(1).map((end, k): Side => {
    const points = path.slice(breaks[k], end + 1);
    return x(path[end]) < x(points[0]) ? { name: 'upper', points: points.reverse() } : { name: 'lower', points };
  });
  return { front, back, sides };
}

/** The section at a share of the span. It has no bodies if it misses the walls. */
export function sectionAt(mesh: Mesh, span: Span, share: number): Section {
  const { axis, low, high } = span;
  const position = positionAt(span, share);
  // At either end of the walls, the cut is made just inside them.
  const margin = 1e-7 * (high - low);
  const inside = Math.min(Math.max(position, low + margin), high - margin);
  const plane = axisPlane(axis, Math.abs(inside - position) < 1e-5 * (high - low) ? inside : position, 3 - 2 * axis);
  const cut = new Cut(mesh, heightOver(mesh, plane));
  const boundaries: number[] = [];
  const steps: [number, number][] = [];
  for (const face of facesAcross(span, plane.point[axis])) {
    for (const step of cut.stepsAcross(cornersOf(mesh.faces, face))) {
      boundaries[step[0]] = boundaries[step[1]] = mesh.faceBoundary[face];
      steps.push(step);
    }
  }
  const coordinates = cut.coordinates();
  const x = (point: number): number => coordinates[3 * point];
  const bodies = joinSteps(steps)
    .map((line) => bodyOf(line, x))
    .filter(({ front, back }) => x(back) > x(front))
    .sort((a, b) => x(a.front) - x(b.front));
  return { share, position, cut, coordinates, boundaries, bodies };
}

/** x/c: the share of the way from a body's front to its back. */
export function chordShare({ coordinates: x }: Section, { front, back }: Body, point: number): number {
  return (x[3 * point] - x[3 * front]) / (x[3 * back] - x[3 * front]);
}

/** One row for each point of each side, with the node fields there. */
export function sectionTable(mesh: Mesh, sections: readonly Section[], fields: readonly Field[]): Table {
  const rowsOf = (section: Section): Table['rows'] => {
    const { share, cut, coordinates, boundaries, bodies } = section;
    const samples = fields.map(({ values, components }) => ({ values: cut.sample(values, components), components }));
    const numbers = [{ values: coordinates, components: 3 }, ...samples];
    return bodies.flatMap((body, k) =>
      body.sides.flatMap(({ name, points }) =>
        points.map((point) => [
          share,
          k + 1,
          mesh.boundaryNames[boundaries[point]],
          name,
          chordShare(section, body, point),
          ...numbers.flatMap(({ values, components: n }) => [...values.subarray(point * n, (point + 1) * n)]),
        ]),
      ),
    );
  };
  return {
    columns: ['station', 'body', 'boundary', 'side', 'x/c', 'x', 'y', 'z', ...fieldColumns(fields, 3)],
    rows: sections.flatMap(rowsOf),
  };
}
