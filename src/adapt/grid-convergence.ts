/** One output on one mesh of a family. */
export interface GridValue {
  /** A typical cell size, in any unit: the number of cells to the power -1 / dimension, say. */
  readonly size: number;
  readonly value: number;
}

export interface GridConvergence {
  /** The half-width of the error bar on the finest mesh's value, in the value's own units. */
  readonly index: number;
  /** The observed order of accuracy and the value at zero size. Both are absent unless the values converge steadily. */
  readonly order?: number;
  readonly extrapolated?: number;
}

const FORMAL_ORDER = 2;

/** Solves (v1 - v0) / (v2 - v1) = (h1^p - h0^p) / (h2^p - h1^p) for p, by bisection. */
function observedOrder([fine, middle, coarse]: readonly GridValue[]): number | undefined {
  const ratio = (middle.value - fine.value) / (coarse.value - middle.value);
  const [a, b] = [fine.size / middle.size, coarse.size / middle.size];
  const excess = (p: number): number => (1 - a ** p) / (b ** p - 1) - ratio;
  let [low, high] = [0.1, 12];
  if (!(excess(low) > 0 && excess(high) < 0)) return undefined;
  for (let k = 0; k < 60; k++) {
    const p = (low + high) / 2;
    [low, high] = excess(p) > 0 ? [p, high] : [low, p];
  }
  return low;
}

/**
 * Roache's grid-convergence index, from the finest two or three of some meshes of different sizes. The safety factor
 * is 1.25 where three meshes show an order near the scheme's, and otherwise 3. No order above the scheme's is trusted.
 */
export function gridConvergence(values: readonly GridValue[]): GridConvergence {
  const sorted = values.toSorted((a, b) => a.size - b.size).slice(0, 3);
  const [fine, middle] = sorted;
  if (!(middle?.size > fine.size)) throw new RangeError('a grid-convergence index needs two meshes of different sizes');
  const remaining = (order: number): number => (fine.value - middle.value) / ((middle.size / fine.size) ** order - 1);
  const order = sorted.length === 3 ? observedOrder(sorted) : undefined;
  if (order === undefined) {
    const spread = Math.max(...sorted.map(({ value }) => Math.abs(value - fine.value)));
    return { index: 3 * (sorted.length === 3 ? spread : Math.abs(remaining(FORMAL_ORDER))) };
  }
  const safety = order > 0.9 && order < 1.25 * FORMAL_ORDER ? 1.25 : 3;
  return {
    index: safety * Math.abs(remaining(Math.min(order, FORMAL_ORDER))),
    order,
    extrapolated: fine.value + remaining(order),
  };
}
