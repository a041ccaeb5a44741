import type { Notify } from '../errors.js';
import { pickRows } from '../linear/lists.js';
import type { Field } from '../mesh/mesh.js';

function copyColumn(
  values: Float64Array,
  from: number,
  width: number,
  out: Float64Array,
  to: number,
  step: number,
): void {
  for (let k = from, at = to; k < values.length; k += width, at += step) out[at] = values[k];
}

/** Rows of `width` numbers with their columns in the given order. A column that is not there is zero. */
export function pickColumns(values: Float64Array, width: number, columns: readonly number[]): Float64Array {
  const rows = values.length / width;
  const picked = new Float64Array(rows * columns.length);
  for (const [to, from] of columns.entries())
    if (from < width) copyColumn(values, from, width, picked, to, columns.length);
  return picked;
}

export function withColumns(field: Field, columns: readonly number[]): Field {
  return { ...field, components: columns.length, values: pickColumns(field.values, field.components, columns) };
}

export function withRows(field: Field, rows: ArrayLike<number>): Field {
  return { ...field, values: pickRows(field.values, field.components, rows) };
}

/** Two components gain a zero third, as viewers want of vectors. */
export function padToThree(field: Field): Field {
  return field.components === 2 ? withColumns(field, [0, 1, 2]) : field;
}

/** A field of a flat mesh whose x and y are the first two of the file's `axes`. A zero third component is dropped. */
export function inPlane(field: Field, axes: readonly number[]): Field {
  if (field.components !== 3) return field;
  const leavesPlane = field.values.some((value, k) => value !== 0 && k % 3 === axes[2]);
  return withColumns(field, leavesPlane ? axes : axes.slice(0, 2));
}

const VECTOR = ['X', 'Y', 'Z'];
const TENSOR = ['XX', 'XY', 'XZ', 'YY', 'YZ', 'ZZ'];

function suffixes(components: number): string[] {
  if (components <= 3) return VECTOR.slice(0, components);
  return components === 6 ? TENSOR : Array.from({ length: components }, (_, c) => `-${c}`);
}

/** One scalar for each component, named as CGNS names them: VelocityX, StressXY. */
export function splitComponents(field: Field): Field[] {
  if (field.components === 1) return [field];
  return suffixes(field.components).map((suffix, c) => ({ ...withColumns(field, [c]), name: field.name + suffix }));
}

export function interleave(columns: readonly ArrayLike<number>[]): Float64Array {
  const values = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, c) => {
    for (let row = 0; row < column.length; row++) values[row * columns.length + c] = column[row];
  });
  return values;
}

/** Undoes `splitComponents`. */
export function joinComponents(fields: readonly Field[]): Field[] {
  const left = new Set(fields);
  const joined: Field[] = [];
  for (const field of left) {
    const find = (name: string): Field | undefined =>
      fields.find((f) => f.name === name && f.location === field.location && f.components === 1 && left.has(f));
    const runs = [TENSOR, VECTOR, suffixes(fields.length + 7)].map((ends) => {
      const name = field.name.slice(0, -ends[0].length);
      const parts: Field[] = [];
      for (let part = name && find(name + ends[0]); part; part = find(name + ends[parts.length])) parts.push(part);
      return {
        name,
        parts: parts[0] === field && parts.length > 1 && suffixes(parts.length)[0] === ends[0] ? parts : [],
      };
    });
    const { name, parts } = runs.find((run) => run.parts.length > 0) ?? { name: field.name, parts: [] };
    for (const part of parts) left.delete(part);
    const values = parts.length > 0 ? interleave(parts.map((part) => part.values)) : field.values;
    joined.push({ ...field, name, components: parts.length || field.components, values });
  }
  return joined;
}

export function quoteNames(named: readonly (string | { readonly name: string })[]): string {
  const shown = named.slice(0, 8).map((item) => `"${typeof item === 'string' ? item : item.name}"`);
  return shown.join(', ') + (named.length > 8 ? ` and ${named.length - 8} more` : '');
}

export function joinArrays(arrays: readonly ArrayLike<number>[]): Float64Array {
  if (arrays.length === 1 && arrays[0] instanceof Float64Array) return arrays[0];
  const joined = new Float64Array(arrays.reduce((sum, array) => sum + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

/** The fields that every piece of a mesh has, each with the rows of one piece after another's. */
export function joinPieceFields(pieces: readonly (readonly Field[])[], notify: Notify): Field[] {
  const parts = new Map<string, Field[]>();
  for (const fields of pieces) {
    // Of two fields of one name, the later is kept: it is the later time.
    for (const [key, field] of new Map(fields.map((f) => [`${f.location} ${f.components} ${f.name}`, f]))) {
      if (!parts.get(key)?.push(field)) parts.set(key, [field]);
    }
  }
  const partial = [...parts.values()].filter((list) => list.length < pieces.length).map(([first]) => first);
  if (partial.length > 0) notify(`${quoteNames(partial)} cover only part of the mesh, and were left out`);
  return [...parts.values()]
    .filter((list) => list.length === pieces.length)
    .map((list) => ({ ...list[0], values: joinArrays(list.map(({ values }) => values)) }));
}
