/** The shape of a formula's arguments or result. A leaf is `true` if derivatives flow through it. */
export type Layout = boolean | readonly Layout[] | { readonly [key: string]: Layout };

/** A formula as translated for one dimension, with the number of each of its routines in the back ends. */
export interface Translation {
  readonly parameters: Layout;
  readonly result: Layout;
  /** The number of leaves in the result. */
  readonly outputs: number;
  readonly value: number;
  /** These two are absent where no argument carries a derivative. */
  readonly tangent?: number;
  readonly adjoint?: number;
  /** These two are absent too from a formula with the tag `@secondOrder`. */
  readonly jacobian?: number;
  readonly partials?: Partials;
}

/** Stands for a partial derivative that is always 1. */
export const UNIT = -1;

/** What a formula's Jacobian routine gives: `count` numbers, of which the first are the formula's outputs. */
export interface Partials {
  readonly count: number;
  /** For each output, the active inputs that it depends on, each followed by the place of the derivative, or `UNIT`. */
  readonly rows: readonly (readonly number[])[];
}

/** The leaves of `value` in the order of `layout`. Throws if the two differ in shape. */
export function flatten<T>(layout: Layout, value: unknown): T[] {
  if (typeof layout === 'boolean') {
    if (value === undefined || Array.isArray(value)) throw new Error('a formula needs a number here');
    return [value as T];
  }
  if (Array.isArray(layout) && (value as unknown[]).length !== layout.length) {
    throw new Error(`a formula needs ${layout.length} items here, not ${(value as unknown[]).length}`);
  }
  return Object.entries(layout).flatMap(([key, part]) => flatten<T>(part, (value as Record<string, unknown>)[key]));
}

/** A value of the given shape, with leaves made in order. */
export function inflate<T>(layout: Layout, leaf: (active: boolean) => T): unknown {
  if (typeof layout === 'boolean') return leaf(layout);
  if (Array.isArray(layout)) return layout.map((part) => inflate(part, leaf));
  return Object.fromEntries(Object.entries(layout).map(([key, part]) => [key, inflate(part, leaf)]));
}
