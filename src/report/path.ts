/** Coordinates are held within this distance of the origin. */
const REACH = 2 ** 22;

const whole = (value: number): number => Math.round(Math.min(Math.max(value, -REACH), REACH)) | 0;

const MOVE = 'm'.charCodeAt(0);
const SPACE = ' '.charCodeAt(0);
const MINUS = '-'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);
/** The most characters that one step takes. */
const LONGEST_STEP = 18;

/** Writes a whole number after its sign, or else after a space if it must be `parted`. Gives its end. */
function writeNumber(text: Uint8Array, start: number, value: number, parted: boolean): number {
  let end = start;
  if (value < 0 || parted) text[end++] = value < 0 ? MINUS : SPACE;
  let rest = Math.abs(value);
  for (let power = 10; power <= rest; power *= 10) end++;
  for (let at = end; at >= end || rest > 0; rest = (rest - (rest % 10)) / 10) text[at--] = ZERO + (rest % 10);
  return end + 1;
}

function doubled(values: Int32Array): Int32Array {
  const longer = new Int32Array(2 * values.length);
  longer.set(values);
  return longer;
}

/** The numbers of a point: its place, the latest segment to leave it or -1, and whether any reaches it. */
const X = 0;
const Y = 1;
const LATEST = 2;
const REACHED = 3;
const POINT = 4;

/** Directed segments between whole-numbered points, joined end to end into short SVG path data. */
export class Segments {
  count = 0;
  /** A point is known by where its numbers start. The first are not used, so that 0 can mean none. */
  private points: Int32Array = new Int32Array(256 * POINT);
  private pointsEnd = POINT;
  /** A hash table of the points, at most half full. */
  private slots = new Int32Array(512);
  /** For each segment: where it ends, and the one before it to leave the same point. */
  private links: Int32Array = new Int32Array(512);

  add(x0: number, y0: number, x1: number, y1: number): void {
    this.link(this.point(x0, y0), this.point(x1, y1));
  }

  /** Adds a segment between two results of `point`, unless it is there already, either way round. */
  linkOnce(from: number, to: number): void {
    if (!this.has(from, to) && !this.has(to, from)) this.link(from, to);
  }

  /** A positive number that stands for the nearest whole point. */
  point(exactX: number, exactY: number): number {
    const x = whole(exactX);
    const y = whole(exactY);
    const slot = this.slotOf(x, y);
    if (this.slots[slot] > 0) return this.slots[slot];
    const point = this.pointsEnd;
    this.slots[slot] = point;
    this.points[point + X] = x;
    this.points[point + Y] = y;
    this.points[point + LATEST] = -1;
    this.pointsEnd += POINT;
    if (this.pointsEnd === this.points.length) this.grow();
    return point;
  }

  /** Uses the segments up. Where as many reach each point as leave it, every run closes and can be filled. */
  takePath(): string {
    // Each segment may need a move. Memory that is never written costs nothing.
    const text = new Uint8Array(2 * LONGEST_STEP * this.count);
    return new TextDecoder().decode(text.subarray(0, this.writeRuns(text)));
  }

  private writeRuns(text: Uint8Array): number {
    const { points, pointsEnd, links } = this;
    let end = 0;
    let pen = 0;
    // Open runs are drawn first and from their starts, so that their dashes are not broken.
    for (let reached = 0; reached < 2; reached++) {
      for (let start = POINT; start < pointsEnd; start += POINT) {
        while (points[start + REACHED] === reached && points[start + LATEST] >= 0) {
          text[end++] = MOVE;
          for (let point = start, parted = false; ; parted = true) {
            end = writeNumber(text, end, points[point + X] - points[pen + X], parted);
            end = writeNumber(text, end, points[point + Y] - points[pen + Y], true);
            pen = point;
            const segment = points[point + LATEST];
            if (segment < 0) break;
            points[point + LATEST] = links[segment + 1];
            point = links[segment];
          }
        }
      }
    }
    return end;
  }

  private slotOf(x: number, y: number): number {
    const { slots, points } = this;
    const mask = slots.length - 1;
    let slot = (Math.imul(x + 4099 * y, 0x2f0b4c47) >> 8) & mask;
    while (slots[slot] > 0 && (points[slots[slot] + X] !== x || points[slots[slot] + Y] !== y))
      slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const points = doubled(this.points);
    this.points = points;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let point = POINT; point < this.pointsEnd; point += POINT)
      this.slots[this.slotOf(points[point + X], points[point + Y])] = point;
  }

  private has(from: number, to: number): boolean {
    const { links } = this;
    let segment = this.points[from + LATEST];
    while (segment >= 0 && links[segment] !== to) segment = links[segment + 1];
    return segment >= 0;
  }

  private link(from: number, to: number): void {
    if (from === to) return;
    const segment = 2 * this.count++;
    if (segment === this.links.length) this.links = doubled(this.links);
    this.links[segment] = to;
    this.links[segment + 1] = this.points[from + LATEST];
    this.points[from + LATEST] = segment;
    this.points[to + REACHED] = 1;
  }
}
