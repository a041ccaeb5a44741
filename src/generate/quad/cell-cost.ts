/** What a cell costs the search for a ring. */

/** Any angle outside 45° to 135° costs more than this, and a sound cell far less. */
export const FAULT = 1000;
/** The margin keeps rounding from taking a sound angle out of bounds. An exact 45° or 135° passes too. */
const SOUND = Math.SQRT1_2 + 1e-13;
/** Cells with a flatter or sharper angle than this sine are not considered at all. */
const LEAST_SINE = 0.1;

/**
 * The cost of the angles of an anticlockwise cell with `count` corners in `xy`, which is infinite unless it is convex.
 * The corner `given` is the geometry's own, and may be as sharp as it likes.
 */
export function angleCost(xy: Float64Array, count: number, given = -1): number {
  const best = count === 3 ? 0.5 : 0;
  let cost = 0;
  let ax = xy[0] - xy[2 * count - 2];
  let ay = xy[1] - xy[2 * count - 1];
  for (let k = 0; k < count; k++) {
    const next = k + 1 === count ? 0 : 2 * k + 2;
    const bx = xy[next] - xy[2 * k];
    const by = xy[next + 1] - xy[2 * k + 1];
    const scale = 1 / Math.sqrt((ax * ax + ay * ay) * (bx * bx + by * by));
    if (!((ax * by - ay * bx) * scale > (k === given ? 0 : LEAST_SINE))) return Infinity;
    const cosine = -(ax * bx + ay * by) * scale;
    if (k !== given) cost += (cosine - best) ** 2;
    if (k !== given && Math.abs(cosine) > SOUND) cost += FAULT * (1 + 10 * (Math.abs(cosine) - SOUND));
    ax = bx;
    ay = by;
  }
  return cost;
}

/** Zero for a ratio of 1, and alike for a ratio and its inverse. */
export function misfit(ratio: number): number {
  return ratio + 1 / ratio - 2;
}
