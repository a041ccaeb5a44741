/** The smallest interval that holds some numbers. Those that are not finite are left out. */
export class Extent {
  low = Infinity;
  high = -Infinity;

  add(value: number): void {
    if (!Number.isFinite(value)) return;
    if (value < this.low) this.low = value;
    if (value > this.high) this.high = value;
  }

  /** Adds one column of some rows of `values`, and tells whether all were finite. */
  addAt(values: Float64Array, rows: Int32Array, width = 1, column = 0): boolean {
    let allFinite = true;
    for (let k = 0; k < rows.length; k++) {
      const value = values[rows[k] * width + column];
      if (value >= this.low && value <= this.high) continue;
      allFinite &&= Number.isFinite(value);
      this.add(value);
    }
    return allFinite;
  }

  get size(): number {
    return Math.max(this.high - this.low, 0);
  }

  get middle(): number {
    return this.low / 2 + this.high / 2;
  }
}

/** Beyond this a diverging value is drawn at the edge, so that differences cannot overflow. */
const LARGEST = 1e300;

/** Evenly spaced round numbers, about `count` steps of them, that enclose an extent, even an empty or constant one. */
export function roundSteps(extent: Extent, count: number): number[] {
  let [low, high] = extent.low <= extent.high ? [extent.low, extent.high] : [0, 1];
  [low, high] = [low, high].map((end) => Math.min(Math.max(end, -LARGEST), LARGEST));
  const magnitude = Math.max(-low, high);
  if (high - low <= 1e-6 * magnitude || magnitude < 1e-30) {
    const margin = magnitude < 1e-30 ? 0.1 : 0.1 * magnitude;
    [low, high] = [low - margin, high + margin];
  }
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const length = Math.ceil(high / step - 1e-9) - first + 1;
  return Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(12)));
}

export function formatNumber(value: number, digits = 9): string {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6);
  return (isPlain ? String(rounded) : rounded.toExponential().replace('+', '')).replaceAll('-', '−');
}

/** A count with commas. `toLocaleString` would do, but takes longer to load than a small report does to draw. */
export function withThousands(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
