/** Coordinates are held within this distance of the origin, so that a point packs into one exact number. */
const REACH = 2 ** 22;
/** Points within this distance pack into a small integer, which a Map finds much faster. */
const NEAR = 2 ** 13;

const whole = (value: number): number => Math.round(Math.min(Math.max(value, -REACH), REACH)) | 0;

/** Directed segments between whole-numbered points, joined end to end into short SVG path data. */
export class Segments {
  private readonly numbers = new Map<number, number>();
  private readonly x: number[] = [];
  private readonly y: number[] = [];
  /** By point: the latest segment to leave it, or -1. */
  private readonly latest: number[] = [];
  /** By segment: where it ends, and the one before it to leave the same point. */
  private readonly end: number[] = [];
  private readonly earlier: number[] = [];

  get count(): number {
    return this.end.length;
  }

  add(x0: number, y0: number, x1: number, y1: number): void {
    this.link(this.point(x0, y0), this.point(x1, y1));
  }

  /** Adds a segment unless it is there already, either way round. */
  addOnce(x0: number, y0: number, x1: number, y1: number): void {
    const from = this.point(x0, y0);
    const to = this.point(x1, y1);
    if (!this.has(from, to) && !this.has(to, from)) this.link(from, to);
  }

  /** Uses the segments up. Where as many reach each point as leave it, every run closes and can be filled. */
  takePath(): string {
    const { x, y, latest, end, earlier } = this;
    const reached = new Uint8Array(x.length);
    for (const point of end) reached[point] = 1;
    let path = '';
    let penX = 0;
    let penY = 0;
    const stepTo = (point: number, separator: string): void => {
      const dy = y[point] - penY;
      path += `${separator}${x[point] - penX}${dy < 0 ? '' : ' '}${dy}`;
      penX = x[point];
      penY = y[point];
    };
    // Open runs are drawn first and from their starts, so that their dashes are not broken.
    for (const isReached of [0, 1]) {
      for (let start = 0; start < x.length; start++) {
        while (reached[start] === isReached && latest[start] >= 0) {
          stepTo(start, 'm');
          for (let point = start; latest[point] >= 0; ) {
            const segment = latest[point];
            latest[point] = earlier[segment];
            point = end[segment];
            stepTo(point, x[point] < penX ? '' : ' ');
          }
        }
      }
    }
    return path;
  }

  private point(exactX: number, exactY: number): number {
    const x = whole(exactX);
    const y = whole(exactY);
    const isNear = Math.abs(x) < NEAR && Math.abs(y) < NEAR;
    const key = isNear ? (x + NEAR) * 2 * NEAR + y + NEAR : (x + 2 * REACH) * 4 * REACH + y;
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.x.length);
    this.x.push(x);
    this.y.push(y);
    return this.latest.push(-1) - 1;
  }

  private has(from: number, to: number): boolean {
    let segment = this.latest[from];
    while (segment >= 0 && this.end[segment] !== to) segment = this.earlier[segment];
    return segment >= 0;
  }

  private link(from: number, to: number): void {
    if (from === to) return;
    this.earlier.push(this.latest[from]);
    this.latest[from] = this.end.push(to) - 1;
  }
}
