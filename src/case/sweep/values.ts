/** The values that a key takes in a sweep, as they are written after `--vary key=`. */
import { excerpt } from '../../formats/text.js';
import { readValue } from '../case-text.js';

export const MAX_POINTS = 10_000;

export type Refuse = (cause: string, remedy?: string) => never;

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[de]([+-]?\d{1,3}))?$/i;

/** Typeset minus signs and full-width digits become plain ones. */
export const plainSigns = (text: string): string => text.normalize('NFKC').replace(/[\u2212\u2013]/g, '-');

/** A number as whole `digits` times ten to a `power`. */
function decimalOf(text: string): { digits: bigint; power: number } | undefined {
  const [, sign, whole, fraction, exponent = '0'] = NUMBER.exec(plainSigns(text.trim())) ?? [];
  if (sign === undefined) return undefined;
  return { digits: BigInt(`${sign === '-' ? '-' : ''}${whole}${fraction}`), power: Number(exponent) - fraction.length };
}

/** A number in any spelling with a decimal point, or else YAML. */
export function valueFrom(text: string, refuse: Refuse): unknown {
  const decimal = decimalOf(text);
  // YAML would take a spreadsheet's #N/A for a comment, and so for no value.
  if (text.trim().startsWith('#')) refuse(`${excerpt(text)} is not a value`, 'Give one, in quotes if it is a name');
  return decimal ? Number(`${decimal.digits}e${decimal.power}`) : readValue(text.trim(), refuse);
}

/** Counted in decimals, so that each value is the number that would have been typed. */
function rangeOf(text: string, refuse: Refuse): number[] {
  const parts = text
    .split(':')
    .map(decimalOf)
    .filter((part) => part !== undefined);
  if (parts.length !== 3 || text.split(':').length !== 3)
    refuse(`${excerpt(text)} is not a range`, 'Write first:step:last, with decimal points, as in -2:0.5:8');
  const power = Math.min(...parts.map((part) => part.power));
  const [first, step, last] = parts.map((part) => part.digits * 10n ** BigInt(part.power - power));
  if (step === 0n) refuse(`the step of ${excerpt(text)} is zero`, 'Write first:step:last');
  if ((last - first) * step < 0n)
    refuse(`the step of ${excerpt(text)} leads away from its last value`, 'Write first:step:last, and check the sign');
  const count = Number((last - first) / step) + 1;
  if (count > MAX_POINTS) refuse(`${excerpt(text)} has over ${MAX_POINTS} values`, 'Take a longer step');
  return Array.from({ length: count }, (_, k) => Number(`${first + BigInt(k) * step}e${power}`));
}

/** Splits at each `separator` that is outside brackets and quotes. */
function itemsOf(text: string, separator: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|'[^']*'|./gs)) {
    if ('[{'.includes(token)) depth++;
    if (']}'.includes(token)) depth--;
    if (token === separator && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}

/** A list of values and ranges, with or without brackets round it. With semicolons between them, commas mark decimals. */
export function valuesOf(text: string, refuse: Refuse): unknown[] {
  const isWrapped = /^\s*\[.*\]\s*$/s.test(text) && [',', ';'].every((mark) => itemsOf(text, mark).length === 1);
  const inner = isWrapped ? text.trim().slice(1, -1) : text;
  const parted = itemsOf(inner, ';');
  const items =
    parted.length > 1
      ? parted.map((item) => (/^[\d\s,:de+-]+$/i.test(plainSigns(item)) ? item.replaceAll(',', '.') : item))
      : itemsOf(inner, ',');
  return items.flatMap((item) => {
    if (item === '') refuse('a value is missing');
    return /^[\d\s.+-][\d\s.de+-]*:/i.test(plainSigns(item)) ? rangeOf(item, refuse) : [valueFrom(item, refuse)];
  });
}
