import { orientation, type Point } from './predicates.js';

/** A straight segment with a value on it. Its two ends may be one point. */
export interface Segment {
  readonly from: Point;
  readonly to: Point;
  readonly value: number;
}

/** The sides of a closed polygon. */
export function sidesOf(polygon: readonly Point[]): Segment[] {
  return polygon.map((from, i) => ({ from, to: polygon[(i + 1) % polygon.length], value: 0 }));
}

/** Nested boxes over segments in their given order, which should follow the lines that they make up. */
export class SegmentTree {
  /** Box `k` holds boxes `2k` and `2k + 1`; box `leaves + i` is segment `i`. */
  private readonly leaves: number;
  /** Lowest x, lowest y, highest x and highest y of each box. */
  private readonly boxes: Float64Array;
  /** The least value in each box. */
  private readonly values: Float64Array;
  private readonly ends: Float64Array;
  private readonly stack = new Int32Array(64);
  private readonly bounds = new Float64Array(64);

  constructor(segments: readonly Segment[]) {
    const leaves = 2 ** Math.ceil(Math.log2(Math.max(2, segments.length)));
    const boxes = new Float64Array(8 * leaves).map((_, k) => (k % 4 < 2 ? Infinity : -Infinity));
    const values = new Float64Array(2 * leaves).fill(Infinity);
    this.ends = new Float64Array(4 * segments.length);
    segments.forEach(({ from, to, value }, i) => {
      for (let d = 0; d < 2; d++) {
        this.ends[4 * i + d] = from[d];
        this.ends[4 * i + 2 + d] = to[d];
        boxes[4 * (leaves + i) + d] = Math.min(from[d], to[d]);
        boxes[4 * (leaves + i) + 2 + d] = Math.max(from[d], to[d]);
      }
      values[leaves + i] = value;
    });
    for (let k = leaves - 1; k > 0; k--) {
      for (let d = 0; d < 2; d++) {
        boxes[4 * k + d] = Math.min(boxes[8 * k + d], boxes[8 * k + 4 + d]);
        boxes[4 * k + 2 + d] = Math.max(boxes[8 * k + 2 + d], boxes[8 * k + 6 + d]);
      }
      values[k] = Math.min(values[2 * k], values[2 * k + 1]);
    }
    this.leaves = leaves;
    this.boxes = boxes;
    this.values = values;
  }

  /**
   * The least of `value + slope * distance` over all segments, or `limit` if that is less. The answer may be too high
   * by the fraction `tolerance`, which saves most of the search far from a finely divided line.
   */
  lowest(x: number, y: number, slope: number, tolerance = 0, limit = Infinity): number {
    const { stack, bounds, values, leaves } = this;
    let best = limit;
    stack[0] = 1;
    bounds[0] = 0;
    for (let top = 0; top >= 0; ) {
      const box = stack[top];
      if (!(bounds[top--] * (1 + tolerance) < best)) continue;
      if (box >= leaves) {
        best = Math.min(best, values[box] + slope * this.segmentDistance(box - leaves, x, y));
        continue;
      }
      const left = values[2 * box] + slope * this.boxDistance(2 * box, x, y);
      const right = values[2 * box + 1] + slope * this.boxDistance(2 * box + 1, x, y);
      const nearer = left < right ? 0 : 1;
      stack[++top] = 2 * box + 1 - nearer;
      bounds[top] = Math.max(left, right);
      stack[++top] = 2 * box + nearer;
      bounds[top] = Math.min(left, right);
    }
    return best;
  }

  /** Visits each segment that crosses or touches a–b, with the fraction of the way from a to b at which it does. */
  crossings([ax, ay]: Point, [bx, by]: Point, visit: (segment: number, fraction: number) => void): void {
    const { boxes, ends, leaves } = this;
    const pending = [1];
    for (let box = pending.pop(); box !== undefined; box = pending.pop()) {
      if (boxes[4 * box] > Math.max(ax, bx) || boxes[4 * box + 2] < Math.min(ax, bx)) continue;
      if (boxes[4 * box + 1] > Math.max(ay, by) || boxes[4 * box + 3] < Math.min(ay, by)) continue;
      if (box < leaves) {
        pending.push(2 * box + 1, 2 * box);
        continue;
      }
      const k = 4 * (box - leaves);
      const first = Math.sign(orientation(ax, ay, bx, by, ends[k], ends[k + 1]));
      if (first * Math.sign(orientation(ax, ay, bx, by, ends[k + 2], ends[k + 3])) > 0) continue;
      const a = orientation(ends[k], ends[k + 1], ends[k + 2], ends[k + 3], ax, ay);
      const b = orientation(ends[k], ends[k + 1], ends[k + 2], ends[k + 3], bx, by);
      if (Math.sign(a) * Math.sign(b) <= 0) visit(box - leaves, a === b ? 0 : a / (a - b));
    }
  }

  private boxDistance(box: number, x: number, y: number): number {
    const { boxes } = this;
    const dx = Math.max(boxes[4 * box] - x, 0, x - boxes[4 * box + 2]);
    const dy = Math.max(boxes[4 * box + 1] - y, 0, y - boxes[4 * box + 3]);
    return Math.sqrt(dx * dx + dy * dy);
  }

  private segmentDistance(segment: number, x: number, y: number): number {
    const { ends } = this;
    const px = x - ends[4 * segment];
    const py = y - ends[4 * segment + 1];
    const dx = ends[4 * segment + 2] - ends[4 * segment];
    const dy = ends[4 * segment + 3] - ends[4 * segment + 1];
    const t = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
    return Math.sqrt((px - t * dx) ** 2 + (py - t * dy) ** 2);
  }
}
