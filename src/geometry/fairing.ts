import type { Curve } from './curve.js';
import { extentOf, outlineOf } from './polygon.js';
import { along, difference, distance, dot, midpoint, unit } from './predicates.js';
import type { Section } from './section.js';
import { splineThrough } from './spline.js';

/** The dead air behind a base closes within about this many of its heights. */
const LENGTH = 2.5;
/** A longer side, as a share of the section's extent, is part of the shape and no trailing edge. */
const THICKEST = 0.05;

/**
 * The section with a blunt trailing edge drawn out to a sharp one, along the mean of the two surfaces. Inviscid flow
 * has no steady solution behind a base, so refining a mesh there leads nowhere. Gives nothing if there is no such edge.
 */
export function withFairing(section: Section): Section | undefined {
  const { curves } = section;
  const extent = extentOf(outlineOf(curves));
  for (const [k, base] of curves.entries()) {
    const [before, after] = [curves.at(k - 1), curves.at((k + 1) % curves.length)] as Curve[];
    const [from, to] = [base.point(0), base.point(1)];
    const [arriving, leaving] = [unit(before.tangent(1)), unit(after.tangent(0))];
    const outward = unit(difference(arriving, leaving));
    // The height across the flow, which is less than the length of a slanted base.
    const height = dot(difference(to, from), [-outward[1], outward[0]]);
    const isBase = dot(arriving, leaving) < -0.5 && outward[0] > 0 && height > 0;
    const length = distance(from, to);
    if (!isBase || length > THICKEST * extent || distance(base.point(0.5), midpoint(from, to)) > 0.1 * length) continue;
    const tip = along(midpoint(from, to), outward, LENGTH * length);
    const sides = [splineThrough([from, tip], 'chord'), splineThrough([tip, to], 'chord')];
    return { ...section, curves: curves.toSpliced(k, 1, ...sides) };
  }
  return undefined;
}
