import { type Segment, SegmentTree } from '../geometry/segment-tree.js';

/** The wanted edge length at a point. */
export type SizeField = (x: number, y: number) => number;

/** Far from the body, sizes grow this many times faster. */
export const FAR_GROWTH = 1.6;

/**
 * Sizes that rise from the values on `sources` by `slope` times the distance, and faster once they pass the size
 * reached a chord away. `tolerance` trades exactness, and so symmetry, for speed.
 */
export function sizeField(sources: readonly Segment[], slope: number, chord: number, tolerance: number): SizeField {
  const far = slope * chord;
  const farGrowth = Math.max(1, Math.min(FAR_GROWTH, 0.35 / slope));
  const slowed = (size: number): number => (size < far ? size : far + (size - far) / farGrowth);
  const tree = new SegmentTree(sources.map((source) => ({ ...source, value: slowed(source.value) })));
  return (x, y) => {
    const size = tree.lowest(x, y, slope, tolerance);
    return size < far ? size : far + farGrowth * (size - far);
  };
}
