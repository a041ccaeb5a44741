/** One cycle of transient adaptation: flags, safety layers, and the next mesh (Speares and Berzins, 1997). */
import { nodeCount } from '../../mesh/mesh.js';
import type { Hierarchy } from '../subdivide/hierarchy.js';
import { Paths } from './layers.js';
import { type MeshFlow, readFlow } from './sensor.js';

export interface Following {
  /** The most halvings of the first mesh, and the fewest. */
  readonly levels: number;
  readonly uniformLevels: number;
  /** A larger jump asks for a finer mesh. */
  readonly threshold: number;
  /** The width of the safety layer, in cells of the level that it guards. */
  readonly layers: number;
  readonly maxNodes: number;
}

/** Bounds on the time to the next adaptation. */
export interface Outlook {
  /** The time since the flow began. */
  readonly elapsed: number;
  /** The next adaptation cannot come sooner than this, which is a time step. */
  readonly least: number;
}

export interface Followed {
  readonly hierarchy: Hierarchy;
  /** How long the flagged waves stay within their layers. */
  readonly interval: number;
  /** Whether the threshold was raised to keep within `maxNodes`. */
  readonly capped: boolean;
}

/** A level is given up only if the jump would then still be under this share of the threshold, so none flickers. */
const HYSTERESIS = 0.7;
/** The threshold rises by this factor until the mesh fits. */
const RISE = 1.6;

/** In smooth flow a jump halves with each level. A shock's does not, so it gets all the levels that there are. */
function wantedLevel(jump: number, level: number, { threshold, levels, uniformLevels }: Following): number {
  const aim = jump > threshold ? threshold : HYSTERESIS * threshold;
  const change = Math.ceil(Math.log2(jump / aim));
  return Math.max(uniformLevels, Math.min(levels, level + (jump > threshold ? change : Math.min(0, change))));
}

export function followFlow(hierarchy: Hierarchy, flow: MeshFlow, settings: Following, outlook: Outlook): Followed {
  const links = hierarchy.periodicLinks();
  const { jumps, speeds } = readFlow(hierarchy.mesh, flow, links);
  const { levels, firstSizes } = hierarchy.fineness();
  const paths = new Paths(hierarchy, links);
  const wanted = new Uint8Array(jumps.length);
  for (let own = settings; ; own = { ...own, threshold: RISE * own.threshold }) {
    let [crossing, finest, deepest] = [Infinity, Infinity, 0];
    for (let node = 0; node < wanted.length; node++) {
      wanted[node] = wantedLevel(jumps[node], levels[node], own);
      const time = firstSizes[node] / speeds[node];
      crossing = Math.min(crossing, time / (1 << wanted[node]));
      finest = Math.min(finest, time / (1 << own.levels));
      deepest = Math.max(deepest, wanted[node]);
    }
    // A wave may be about to start at a boundary, so early intervals are those of the finest level.
    const interval = Math.max(
      outlook.least,
      Math.min(own.layers * crossing, Math.max(own.layers * finest, outlook.elapsed)),
    );
    const reaches = speeds.map((speed) => speed * interval);
    const next = hierarchy.cover(paths.regions(wanted, reaches, deepest));
    if (nodeCount(next.mesh) <= own.maxNodes || deepest <= own.uniformLevels)
      return { hierarchy: next, interval, capped: own !== settings };
  }
}
