import type { PeriodicPair } from '../../mesh/periodic.js';
import type { Survivors } from './stage.js';

/** A node and its periodic images. Each but the first is `maps[k][nodes[sources[k]]]`. */
export interface Orbit {
  readonly nodes: number[];
  readonly sources: number[];
  readonly maps: Int32Array[];
}

/** The nodes that periodic boundaries make one, which must stay or go together. */
export class Images {
  /** For each pair, forwards and backwards, every node's partner or -1. */
  private readonly maps: readonly Int32Array[];

  private constructor(maps: readonly Int32Array[]) {
    this.maps = maps;
  }

  static of(pairs: readonly PeriodicPair[], nodes: number): Images {
    return new Images(
      pairs.flatMap(({ partners }) => {
        const [forwards, backwards] = [0, 1].map(() => new Int32Array(nodes).fill(-1));
        for (const [first, second] of partners) {
          forwards[first] = second;
          backwards[second] = first;
        }
        return [forwards, backwards];
      }),
    );
  }

  has(node: number): boolean {
    for (let k = 0; k < this.maps.length; k++) if (this.maps[k][node] >= 0) return true;
    return false;
  }

  orbit(node: number): Orbit {
    const orbit: Orbit = { nodes: [node], sources: [-1], maps: [this.maps[0]] };
    for (let k = 0; k < orbit.nodes.length; k++) {
      for (const map of this.maps) {
        const image = map[orbit.nodes[k]];
        if (image < 0 || orbit.nodes.includes(image)) continue;
        orbit.nodes.push(image);
        orbit.sources.push(k);
        orbit.maps.push(map);
      }
    }
    return orbit;
  }

  /** Calls `visit` once with the nodes of each orbit. */
  forEachOrbit(visit: (nodes: number[]) => void): void {
    for (let node = 0; node < (this.maps[0]?.length ?? 0); node++) {
      if (!this.has(node)) continue;
      const { nodes } = this.orbit(node);
      if (Math.min(...nodes) === node) visit(nodes);
    }
  }

  /** Gives every node the largest value among its images. */
  shareLargest(values: Uint8Array): void {
    this.forEachOrbit((nodes) => {
      const largest = Math.max(...nodes.map((node) => values[node]));
      for (const node of nodes) values[node] = largest;
    });
  }

  /** The images among the survivors, unless one has lost its partner. */
  among({ origins, numbers }: Survivors): Images | undefined {
    if (this.maps.some((map) => origins.some((node) => map[node] >= 0 && numbers[map[node]] < 0))) return undefined;
    return new Images(this.maps.map((map) => origins.map((node) => (map[node] < 0 ? -1 : numbers[map[node]]))));
  }
}
