/** Decimal numbers, rounded correctly without going through a string, which takes several times as long. */

export const GROUP_DIGITS = 7;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const SPLITTER = 2 ** 27 + 1;

/** What rounding takes from `a * b`, exactly (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aLow * bLow - (a * b - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}

/**
 * The whole number with so many `digits`, given in three groups of up to `GROUP_DIGITS`, times ten to the `scale`.
 * Gives -1 if the nearest double is not certain.
 */
export function decimalValue(first: number, second: number, third: number, digits: number, scale: number): number {
  if (digits === 0) return 0;
  if (digits > 3 * GROUP_DIGITS || Math.abs(scale) >= POWERS.length) return -1;
  const head = first * POWERS[Math.min(Math.max(digits - GROUP_DIGITS, 0), GROUP_DIGITS)] + second;
  const shift = POWERS[Math.max(digits - 2 * GROUP_DIGITS, 0)];
  const whole = head * shift;
  // With both operands exact, one multiplication or division rounds correctly.
  if (scale > 0) return whole < 9e15 ? (whole + third) * POWERS[scale] : -1;
  const divisor = POWERS[0 - scale];
  if (whole < 9e15) return (whole + third) / divisor;
  const quotient = whole / divisor;
  const rest = whole - quotient * divisor - productError(quotient, divisor) + productError(head, shift) + third;
  // The correction is below 1e-13 of the quotient, so its own rounding errors are far inside this margin.
  const margin = 1e-26 * quotient;
  const value = quotient + (rest / divisor + margin);
  return value === quotient + (rest / divisor - margin) ? value : -1;
}
