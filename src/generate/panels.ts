import { difference, distance, midpoint, type Point } from '../geometry/predicates.js';
import { type Segment, sidesOf } from '../geometry/segment-tree.js';

export interface PanelBody {
  readonly points: Point[];
  /** The two panels that the flow leaves at equal speeds. Without them the body has no circulation. */
  readonly kutta?: [number, number];
}

/** The stream function, and the velocity's two components, that a vortex panel of unit strength induces at a point. */
function influence({ from, to }: Segment, point: Point): [stream: number, u: number, v: number] {
  const length = distance(from, to);
  const cos = (to[0] - from[0]) / length;
  const sin = (to[1] - from[1]) / length;
  const x = (point[0] - from[0]) * cos + (point[1] - from[1]) * sin;
  const y = (point[1] - from[1]) * cos - (point[0] - from[0]) * sin;
  const near = Math.log(x * x + y * y) / 2;
  const far = Math.log((x - length) ** 2 + y * y) / 2;
  const angle = Math.atan2(y * length, x * (x - length) + y * y);
  const stream = length - x * near + (x - length) * far - y * angle;
  return [stream, -angle * cos - (near - far) * sin, -angle * sin + (near - far) * cos];
}

/** Gaussian elimination with pivoting, on rows that end with their right-hand side. */
function solveDense(rows: Float64Array[]): Float64Array {
  const n = rows.length;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k];
    for (const row of rows.slice(k + 1)) {
      const factor = row[k] / pivot[k];
      for (let j = k; j <= n; j++) row[j] -= factor * pivot[j];
    }
  }
  const solution = new Float64Array(n);
  for (let k = n - 1; k >= 0; k--) {
    let sum = rows[k][n];
    for (let j = k + 1; j < n; j++) sum -= rows[k][j] * solution[j];
    solution[k] = sum / rows[k][k];
  }
  return solution;
}

/**
 * The velocity of potential flow round bodies in a unit stream. Each side carries a uniform vortex sheet, and the
 * stream function at the sides' midpoints is one unknown constant for each body.
 */
export function potentialFlow(bodies: PanelBody[], stream: Point): (point: Point) => Point {
  const panels = bodies.flatMap((body) => sidesOf(body.points));
  const unknowns = panels.length + bodies.length;
  const rows: Float64Array[] = [];
  let first = 0;
  bodies.forEach(({ points, kutta }, body) => {
    const closure = new Float64Array(unknowns + 1);
    sidesOf(points).forEach(({ from, to }, k) => {
      const middle = midpoint(from, to);
      const row = new Float64Array(unknowns + 1);
      row.set(panels.map((panel) => influence(panel, middle)[0]));
      row[panels.length + body] = -1;
      const [x, y] = difference(middle, points[0]);
      row[unknowns] = stream[1] * x - stream[0] * y;
      rows.push(row);
      closure[first + k] = kutta ? Number(kutta.includes(k)) : distance(from, to);
    });
    rows.push(closure);
    first += points.length;
  });
  const strengths = solveDense(rows);
  return (point) => {
    const velocity: Point = [...stream];
    panels.forEach((panel, k) => {
      const [, u, v] = influence(panel, point);
      velocity[0] += strengths[k] * u;
      velocity[1] += strengths[k] * v;
    });
    return velocity;
  };
}
