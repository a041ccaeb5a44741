import { Shape } from '../../mesh/shapes.js';
import { isSimplex } from './green.js';
import { bitsOf, directionsOf, POINTS, type Reference, references, skinOf } from './reference.js';

/** What a cell's split edges imply. The rules are numbered as by Connell and Holmes (1994, section III). */
export interface Rule {
  /**
   * The mask after rule 1 (two edges of a triangle split the third) and rule 3 (opposite edges of a tetrahedron split
   * all).
   */
  readonly closed: number;
  /** The edges of the directions that are wholly split. */
  readonly complete: number;
  /** The points beyond the corners that are on the cell's sides, each after those that it lies between. */
  readonly added: Uint8Array;
  /**
   * Threes: the ends of a child edge on the cell's sides, and the edges to split if that one is. These are the halves
   * of the cell's edges (rule 2) and the edges within its sides (rule 4).
   */
  readonly watched: Uint16Array;
  /** Threes: a split edge, a whole edge that follows it if the side is thin, and the mask of the side's other edges. */
  readonly ties: Uint16Array;
}

function close({ code, polygons, full }: Reference, mask: number): number {
  for (const { edges, mask: side } of polygons) {
    if (edges.length === 3 && bitsOf(mask & side).length === 2) return close(references[code], mask | side);
  }
  return code === Shape.tetrahedron && bitsOf(mask).length === 2 ? full : mask;
}

/** By `POINTS * p + q`, the edges that a cell's sides have in some lasting split, or in none. */
const LASTING = references.map((reference) => {
  const lasting = new Uint8Array(POINTS << reference.corners);
  for (const mask of [0, reference.full]) {
    for (const polygon of skinOf(reference, mask)) {
      polygon.forEach((p, k) => {
        const q = polygon[(k + 1) % polygon.length];
        lasting[POINTS * p + q] = lasting[POINTS * q + p] = 1;
      });
    }
  }
  for (const { edges } of reference.polygons) {
    for (let k = 0; k < 4 && edges.length === 4; k++)
      lasting[POINTS * reference.middles[edges[k]] + reference.middles[edges[(k + 2) % 4]]] = 1;
  }
  return lasting;
});

/** Whether the edge between two points of a cell outlives the cell's closure. */
export function isLasting({ code }: Reference, p: number, q: number): boolean {
  return LASTING[code][POINTS * p + q] === 1;
}

function derive(reference: Reference, mask: number): Rule {
  const { middles, directions, polygons } = reference;
  const skin = skinOf(reference, mask);
  const watched = new Map<number, number[]>();
  for (const polygon of skin) {
    polygon.forEach((p, k) => {
      const q = polygon[(k + 1) % polygon.length];
      const edges = [p, q].reduce(
        (all, point) => (middles.includes(point) ? all | (1 << middles.indexOf(point)) : all),
        0,
      );
      if (edges && isLasting(reference, p, q))
        watched.set(256 * Math.min(p, q) + Math.max(p, q), [p, q, directionsOf(reference, edges)]);
    });
  }
  const ties = polygons.flatMap(({ edges, mask: side }) =>
    edges.flatMap((edge, k) => {
      const partners = edges.length === 3 ? edges.filter((other) => other !== edge) : [edges[(k + 2) % 4]];
      return partners.flatMap((other) =>
        (mask >> edge) & ~(mask >> other) & 1 ? [edge, other, side ^ (1 << edge) ^ (1 << other)] : [],
      );
    }),
  );
  const added = [...new Set(skin.flat())].filter((point) => bitsOf(point).length > 1);
  return {
    closed: mask,
    complete: directions.reduce((all, direction) => ((mask & direction) === direction ? all | direction : all), 0),
    added: Uint8Array.from(added.sort((a, b) => bitsOf(a).length - bitsOf(b).length)),
    watched: Uint16Array.from([...watched.values()].flat()),
    ties: Uint16Array.from(ties),
  };
}

const rules = references.map(({ full }) => new Array<Rule | undefined>(2 * full + 2).fill(undefined));

/** With `interiorNodes` a simplex can close any mask, so rules 1 and 3 do not apply to it. */
export function ruleOf(code: number, mask: number, interiorNodes = false): Rule {
  const isGreen = interiorNodes && isSimplex(code);
  const key = 2 * mask + Number(isGreen);
  rules[code][key] ??= derive(references[code], isGreen ? mask : close(references[code], mask));
  return rules[code][key];
}
