/** Decimal numbers, rounded correctly without going through a string, which takes several times as long. */

const POINT = '.'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);
const GROUP_DIGITS = 7;

/** A number's first significant digits in three groups, then their count, and the place of its point or -1. */
type Digits = Int32Array;
const COUNT = 3;
export const POINT_PLACE = 4;

export const makeDigits = (): Digits => new Int32Array(5);

/** Reads digits with at most one point among them, and gives their end. */
export function readDigits(bytes: Uint8Array, start: number, digits: Digits): number {
  digits[0] = digits[1] = digits[2] = 0;
  digits[POINT_PLACE] = -1;
  let count = 0;
  let at = start;
  for (; at < bytes.length; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      const group = count < GROUP_DIGITS ? 0 : count < 2 * GROUP_DIGITS ? 1 : 2;
      digits[group] = digits[group] * 10 + digit;
      if (digits[0] > 0) count++;
    } else if (bytes[at] === POINT && digits[POINT_PLACE] < 0) digits[POINT_PLACE] = at;
    else break;
  }
  digits[COUNT] = count;
  return at;
}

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

/** The digits as a whole number, times ten to the `scale`. Gives -1 if the nearest double is not certain. */
export function decimalValue(groups: Digits, scale: number): number {
  const digits = groups[COUNT];
  const third = groups[2];
  if (digits === 0) return 0;
  if (digits > 3 * GROUP_DIGITS || Math.abs(scale) >= POWERS.length) return -1;
  const head = groups[0] * POWERS[Math.min(Math.max(digits - GROUP_DIGITS, 0), GROUP_DIGITS)] + groups[1];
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
