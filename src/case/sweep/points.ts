/** A sweep's points: which keys change, and the case at each. */
import * as z from 'zod';
import { inputError } from '../../errors.js';
import { singleLine } from '../../formats/text.js';
import { setKey } from '../case-text.js';
import { refuseOption } from '../library/options.js';
import { sameName } from '../nearest.js';
import { isMap } from '../parse.js';
import { caseSchemaFor } from '../schema.js';
import type { Point } from './result.js';
import { MAX_POINTS, type Refuse, valuesOf } from './values.js';

/** Points that go together: the values of one key, or the rows of a table. */
export interface Axis {
  readonly keys: readonly string[];
  readonly points: readonly Point[];
  /** Where the user gave a point, for messages. */
  placeOf(index: number): string;
}

export interface Plan {
  readonly keys: readonly string[];
  readonly points: readonly Point[];
  /** Where the user gave the value of one of `keys` at a point. */
  placeOf(index: number, key: string): string;
}

let built: z.ZodType | undefined;

/** The schema without its large blocks. */
function outline(): z.ZodType {
  built ??= caseSchemaFor(() => false);
  return built;
}

function shapeOf(schema: unknown): z.ZodRawShape {
  if (schema instanceof z.ZodPrefault) return shapeOf(schema.unwrap());
  return schema instanceof z.ZodObject ? schema.shape : {};
}

/** A key in the schema's own letter case, as far as the schema is quick to ask. `alpha` is short for `flow.alpha`. */
export function fullKey(given: string): string {
  const parts = given.trim().split('.');
  if (sameName(parts[0], Object.keys(shapeOf(shapeOf(outline()).flow)))) parts.unshift('flow');
  let schema: unknown = outline();
  const spelt = parts.map((part) => {
    const name = sameName(part, Object.keys(shapeOf(schema)));
    schema = name && shapeOf(schema)[name];
    return name ?? part;
  });
  return spelt.join('.');
}

/** Whether a word begins as a case's keys do. */
export const isCaseKey = (word: string): boolean => Object.hasOwn(shapeOf(outline()), fullKey(word).split('.')[0]);

const refuserAt =
  (place: string): Refuse =>
  (cause, remedy = 'Write it as key=first:step:last, or key=a,b,c') =>
    refuseOption(singleLine(place), cause, remedy);

/** `values` is a list, or text as after `--vary key=`. */
export function keyAxis(given: string, values: unknown, place: string): Axis {
  const refuse = refuserAt(place);
  const key = fullKey(given);
  const list = typeof values === 'string' ? valuesOf(values, refuse) : values;
  if (!Array.isArray(list) || list.length === 0) refuse('it has no values', 'Give a list, or a range as text');
  return { keys: [key], points: Array.from(list as unknown[], (value) => ({ [key]: value })), placeOf: () => place };
}

export function variedAxis(setting: string): Axis {
  const place = `--vary ${setting}`;
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? refuserAt(place)('it has no "="');
  return keyAxis(key, text, place);
}

export function tableAxis(rows: readonly unknown[], placeOf: Axis['placeOf']): Axis {
  const points = Array.from(rows, (row, index) => {
    if (!isMap(row))
      refuseOption(placeOf(index), 'this is not a point', 'Give keys and values, as in { "flow.mach": 0.5 }');
    const point = Object.fromEntries(Object.entries(row).map(([key, value]) => [fullKey(key), value]));
    if (Object.keys(point).length < Object.keys(row).length)
      refuseOption(placeOf(index), 'a key is given twice', 'Remove one');
    return point;
  });
  return { keys: [...new Set(points.flatMap(Object.keys))], points, placeOf };
}

/** Whether one key is the other, or lies within it. */
export function overlaps(a: string, b: string): boolean {
  const [first, second] = [a, b].map((key) => `${key.toLowerCase()}.`);
  return first.startsWith(second) || second.startsWith(first);
}

/** Every combination of the axes' points. The last axis changes fastest. */
export function planOf(axes: readonly Axis[]): Plan {
  const owners = axes.flatMap((axis) => axis.keys.map((key) => ({ key, axis })));
  if (owners.length === 0)
    refuseOption('sweep', 'nothing is varied', 'Give --vary key=first:step:last, or --points <file>');
  for (const [k, { key, axis }] of owners.entries()) {
    const twin = owners.slice(0, k).find((other) => overlaps(other.key, key));
    if (twin) refuseOption(axis.placeOf(0), `${twin.key} is varied already`, 'Give all its values in one place');
  }
  const sizes = axes.map(({ points }) => points.length);
  const countFrom = (first: number): number => sizes.slice(first).reduce((count, size) => count * size, 1);
  if (countFrom(0) > MAX_POINTS)
    refuseOption('sweep', `${countFrom(0)} points are more than the limit of ${MAX_POINTS}`, 'Split it into several');
  const along = (index: number, k: number): number => Math.floor(index / countFrom(k + 1)) % sizes[k];
  return {
    keys: owners.map(({ key }) => key),
    points: Array.from({ length: countFrom(0) }, (_, index) =>
      Object.fromEntries(axes.flatMap(({ points }, k) => Object.entries(points[along(index, k)]))),
    ),
    placeOf(index, key) {
      const k = axes.findIndex(({ keys }) => keys.includes(key));
      return axes[k].placeOf(along(index, k));
    },
  };
}

export const valueText = (value: unknown): string =>
  typeof value === 'object' ? JSON.stringify(value) : String(value ?? '');

export const describeValues = (point: Point): string =>
  Object.entries(point)
    .map(([key, value]) => singleLine(`${key}=${valueText(value)}`))
    .join(', ');

/** The case at a point. */
export function caseAt(base: unknown, point: Point): unknown {
  if (!isMap(base)) throw inputError('invalid-case', 'case', 'this is not a case', 'Give a set of keys');
  const content = { ...base };
  for (const [key, value] of Object.entries(point)) {
    setKey(content, key, value, (cause, remedy = 'Give a path such as flow.alpha') => {
      throw inputError('invalid-case', key, cause, remedy);
    });
  }
  return content;
}
