/** Where a flow needs a fine mesh: Speares and Berzins (1997), section 3.6. */
import { identity, pickRows } from '../../linear/lists.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';

/** A flow on a mesh. Each row starts with density, velocity and pressure. */
export interface MeshFlow {
  readonly states: Float64Array;
  readonly width: number;
  readonly location: 'node' | 'cell';
  readonly gamma: number;
}

/** What is known of the flow round each node. */
export interface Readings {
  /** The change of the flow across the node's volumes, as a share of its usual size. */
  readonly jumps: Float64Array;
  /** The speed of the fastest wave, and the velocity of the gas that it is in over its speed of sound. */
  readonly speeds: Float64Array;
  readonly machs: Float64Array;
}

/** A flow that varies by less than this is uniform, but for the scheme's noise. */
const LEAST_RANGE = 1e-4;

/** For each node, the least of each variable nearby and then the greatest. */
class Bounds {
  readonly values: Float64Array;

  constructor(
    count: number,
    readonly size: number,
  ) {
    this.values = new Float64Array(2 * size * count).fill(Infinity);
    for (let at = size; at < this.values.length; at += 2 * size)
      for (let k = 0; k < size; k++) this.values[at + k] = -Infinity;
  }

  /** Widens a node's bounds to hold those at `low` and `high` in `source`. */
  include(node: number, source: Float64Array, low: number, high: number): void {
    const { values, size } = this;
    for (let k = 0, at = 2 * size * node; k < size; k++, at++) {
      if (source[low + k] < values[at]) values[at] = source[low + k];
      if (source[high + k] > values[at + size]) values[at + size] = source[high + k];
    }
  }

  /** Each of the three terms is the same for a sound wave. A contact has only the first, and a shear only the last. */
  jumpAt(node: number, gamma: number): number {
    const { values, size } = this;
    const low = 2 * size * node;
    const high = low + size;
    const last = size - 1;
    const density = (values[high] + values[low]) / 2;
    const pressure = (values[high + last] + values[low + last]) / 2;
    let shear = 0;
    for (let k = 1; k < last; k++) shear += (values[high + k] - values[low + k]) ** 2;
    return Math.max(
      (values[high] - values[low]) / density,
      (values[high + last] - values[low + last]) / (gamma * pressure),
      Math.sqrt((shear * density) / (gamma * pressure)),
    );
  }
}

/**
 * Flags go by density in the paper. Pressure and velocity count here too, since a blast or a shear layer may start with
 * none of its jump in density. Where the whole flow varies by less than its own size, jumps are shares of that range, so
 * one threshold suits a sound wave and a strong shock. `links` lists periodic nodes, each followed by its image.
 */
export function readFlow(mesh: Mesh, { states, width, location, gamma }: MeshFlow, links: readonly number[]): Readings {
  const { offsets, nodes } = mesh.cells;
  const count = nodeCount(mesh);
  const size = mesh.dimension + 2;
  const [bounds, whole] = [new Bounds(count, size), new Bounds(1, size)];
  const rowSpeeds = new Float64Array(states.length / width);
  for (let row = 0, at = 0; row < rowSpeeds.length; row++, at += width) {
    let square = 0;
    for (let k = 1; k < size - 1; k++) square += states[at + k] ** 2;
    rowSpeeds[row] = Math.sqrt(square) + Math.sqrt((gamma * states[at + size - 1]) / states[at]);
    whole.include(0, states, at, at);
  }
  const fastest = location === 'node' ? identity(count) : new Int32Array(count).fill(-1);
  const own = new Bounds(1, size);
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const [first, end] = [offsets[cell], offsets[cell + 1]];
    if (location === 'cell') {
      for (let k = first; k < end; k++) {
        bounds.include(nodes[k], states, cell * width, cell * width);
        if (fastest[nodes[k]] < 0 || rowSpeeds[cell] > rowSpeeds[fastest[nodes[k]]]) fastest[nodes[k]] = cell;
      }
      continue;
    }
    for (let k = 0; k < size; k++) own.values[k] = own.values[size + k] = states[nodes[first] * width + k];
    for (let k = first + 1; k < end; k++) own.include(0, states, nodes[k] * width, nodes[k] * width);
    for (let k = first; k < end; k++) bounds.include(nodes[k], own.values, 0, size);
  }
  // The velocities at the two ends of a turned link differ even in a smooth flow, so only the scalars are shared.
  for (let k = 0; k < links.length; k++) {
    const [at, image] = [2 * size * links[k], 2 * size * links[k ^ 1]];
    own.values.set(bounds.values.subarray(at, at + 2 * size));
    for (const column of [0, size - 1, size, 2 * size - 1]) own.values[column] = bounds.values[image + column];
    bounds.include(links[k], own.values, 0, size);
  }
  // The nodes round a node are about twice as far apart as the centres of its cells.
  const scale = Math.max(LEAST_RANGE, Math.min(1, whole.jumpAt(0, gamma))) * (location === 'node' ? 2 : 1);
  const jumps = new Float64Array(count);
  const machs = new Float64Array(count * mesh.dimension);
  for (let node = 0; node < count; node++) {
    jumps[node] = bounds.jumpAt(node, gamma) / scale;
    const at = fastest[node] * width;
    const sound = Math.sqrt((gamma * states[at + size - 1]) / states[at]);
    for (let d = 0; d < mesh.dimension; d++) machs[node * mesh.dimension + d] = states[at + 1 + d] / sound;
  }
  return { jumps, speeds: pickRows(rowSpeeds, 1, fastest), machs };
}
