import type { Notify } from '../errors.js';
import type { Mesh } from '../mesh/mesh.js';
import { NodeSets } from './exposed.js';
import { checkLimit } from './limits.js';
import { numberedName } from './mapbc.js';
import type { Scanner } from './scanner.js';
import type { TagIndex } from './tag-index.js';
import type { Values } from './values.js';

const ENTITY = ['point', 'curve', 'surface', 'volume'];

/** Entity `entity` is a copy of `source`. */
interface Link {
  readonly dimension: number;
  readonly entity: number;
  readonly source: number;
  readonly transform?: readonly number[];
  /** Each node of the copy, with its source. */
  readonly pairs: readonly (readonly number[])[];
}

/** The shift that takes the second point of every pair to the first, as a matrix, if there is one. */
function findShift(pairs: Link['pairs'], xyz: Float64Array): number[] | undefined {
  const shifts = pairs.map(([to, from]) => [0, 1, 2].map((d) => xyz[3 * to + d] - xyz[3 * from + d]));
  const [x, y, z] = shifts[0] ?? [];
  const tolerance = 1e-6 * Math.hypot(x, y, z);
  const uniform = shifts.length > 0 && shifts.every((s) => Math.hypot(s[0] - x, s[1] - y, s[2] - z) <= tolerance);
  return uniform ? [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1] : undefined;
}

export function readLinks(
  scanner: Scanner,
  values: Values,
  version: number,
  nodes: TagIndex,
  xyz: Float64Array,
): Link[] {
  return Array.from({ length: scanner.checkCount(values.size(), 8, 'links', 'tags or groups') }, () => {
    const [dimension, entity, source] = [values.int(), Math.abs(values.int()), Math.abs(values.int())];
    const entries = version === 2 ? 16 * Number(scanner.accept('affine')) : values.size();
    if (entries !== 0 && entries !== 16) scanner.fail(`a periodic transform has ${entries} entries, not 16`);
    const given = Array.from({ length: entries }, values.real);
    const length = scanner.checkCount(values.size(), 4, 'pairs of nodes');
    const pairs = Array.from({ length }, () => [nodes.find(values.size()), nodes.find(values.size())]);
    return { dimension, entity, source, pairs, transform: entries > 0 ? given : findShift(pairs, xyz) };
  });
}

/** The elements that share an entity and a physical group, which is 0 if they have none. */
interface Part {
  readonly dimension: number;
  readonly group: number;
  readonly entity: number;
  /** Set if the part is taken out of its group. */
  ownName?: string;
}

/** Gives boundaries their names, from a Gmsh file's physical groups, entities and periodic links. */
export class GmshGroups {
  /** By dimension, then by physical group. */
  readonly names = ENTITY.map(() => new Map<number, string>());
  links: readonly Link[] = [];
  /** By dimension: the groups that lost elements to another group, and that group. */
  private readonly overlaps = ENTITY.map(() => new Map<number, number>());
  private readonly parts: Part[] = [];
  private readonly partByKey = new Map<string, number>();
  private readonly place: string;
  private latest = -1;

  constructor(place: string) {
    this.place = place;
  }

  partOf(dimension: number, group: number, signedEntity: number): number {
    const entity = Math.abs(signedEntity);
    const last = this.parts[this.latest];
    if (last?.dimension === dimension && last.group === group && last.entity === entity) return this.latest;
    const key = `${dimension} ${group} ${entity}`;
    this.latest =
      this.partByKey.get(key) ??
      checkLimit(this.parts.push({ dimension, group, entity }), 'tags or groups', this.place) - 1;
    this.partByKey.set(key, this.latest);
    return this.latest;
  }

  noteOverlap(dimension: number, kept: number, dropped: number): void {
    this.overlaps[dimension].set(dropped, kept);
  }

  nameOf(part: number): string {
    const { dimension, group, entity, ownName } = this.parts[part];
    return ownName ?? (group > 0 ? this.groupName(dimension, group) : `${ENTITY[dimension]}-${entity}`);
  }

  /** The nodes of the linked entities of this dimension that have no elements, as when they are in no group. */
  unsavedEntities(dimension: number): NodeSets {
    const saved = new Set(this.parts.filter((part) => part.dimension === dimension).map(({ entity }) => entity));
    const sets = new NodeSets();
    for (const { entity, source, pairs } of this.links.filter((link) => link.dimension === dimension)) {
      for (const [k, end] of [entity, source].entries())
        for (const pair of saved.has(end) ? [] : pairs) sets.add(end, pair[k]);
    }
    return sets;
  }

  /** Settles the names of the boundaries, which have this dimension, and gives the links between them. */
  link(dimension: number, notify: Notify): Mesh['periodic'] {
    for (const [dropped, kept] of this.overlaps[dimension] ?? []) {
      const [loser, winner] = [dropped, kept].map((group) => this.groupName(dimension, group));
      notify(`faces that are in both "${winner}" and "${loser}" were given to "${winner}"`);
    }
    const partOfEntity = new Map(
      this.parts.flatMap((part, k) => (part.dimension === dimension ? [[part.entity, k]] : [])),
    );
    const links = this.links.flatMap(({ dimension: own, entity, source, transform }) => {
      const ends = [entity, source].flatMap((end) => partOfEntity.get(end) ?? []);
      return own === dimension && ends.length === 2 && entity !== source ? [{ ends, transform }] : [];
    });
    // A boundary cannot be paired with itself, so linked entities leave a group that holds both.
    for (const { ends } of links.filter(({ ends: [a, b] }) => this.nameOf(a) === this.nameOf(b))) {
      for (const part of ends.map((end) => this.parts[end])) {
        part.ownName = `${this.groupName(dimension, part.group)}-${ENTITY[dimension]}-${part.entity}`;
      }
      notify(`the periodic pair "${this.nameOf(ends[0])}" and "${this.nameOf(ends[1])}" was taken out of its group`);
    }
    const pairs = new Map<string, NonNullable<Mesh['periodic']>[number]>();
    for (const { ends, transform } of links) {
      const [boundary, source] = ends.map((end) => this.nameOf(end));
      if (transform) pairs.set(`${boundary}\n${source}`, { boundary, source, transform });
      else
        notify(`the periodic link of "${boundary}" to "${source}" has no transform and is no shift, so it is not kept`);
    }
    return [...pairs.values()];
  }

  private groupName(dimension: number, group: number): string {
    return this.names[dimension].get(group) || numberedName(group);
  }
}
