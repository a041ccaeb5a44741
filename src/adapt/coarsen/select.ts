/** Chooses the nodes of a coarser mesh. Ridges, boundary and interior are each thinned along their own edges. */
import type { Lists } from '../../linear/lists.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Stage } from './stage.js';

const UNKNOWN = 0;
const KEPT = 1;
const STRUCK = 2;

function squaredDistance({ dimension, coordinates: x }: Mesh, a: number, b: number): number {
  let sum = 0;
  for (let d = 0; d < dimension; d++) sum += (x[dimension * a + d] - x[dimension * b + d]) ** 2;
  return sum;
}

/** β Sp, with Sp half the distance to the nearest neighbour, so that the spheres of a fine mesh just touch. */
function radiiOf({ mesh, graphs: [{ offsets, items }] }: Stage, beta: number): Float64Array {
  const radii = new Float64Array(offsets.length - 1);
  for (let node = 0; node < radii.length; node++) {
    let least = Infinity;
    for (let k = offsets[node]; k < offsets[node + 1]; k++)
      least = Math.min(least, squaredDistance(mesh, node, items[k]));
    radii[node] = (beta * Math.sqrt(least)) / 2;
  }
  return radii;
}

/** Visits nodes as a front that moves away from those already kept, which packs the survivors evenly. */
class Selection {
  readonly states: Uint8Array;
  private readonly stage: Stage;
  private readonly radii?: Float64Array;
  private readonly front: Int32Array;
  private readonly queued: Uint8Array;
  private readonly pending: number[] = [];
  private end = 0;

  constructor(stage: Stage, radii?: Float64Array) {
    this.stage = stage;
    this.radii = radii;
    this.states = new Uint8Array(stage.kinds.length);
    this.front = new Int32Array(stage.kinds.length);
    this.queued = new Uint8Array(stage.kinds.length);
  }

  /** Decides the nodes of one kind. Those of every higher kind must have been decided. */
  thin(kind: number): void {
    const { states, front } = this;
    const { kinds, graphs, images } = this.stage;
    const graph = graphs[kind];
    let next = this.end;
    for (let node = 0; node < kinds.length; node++) {
      // The spacing method clears a margin along the whole boundary, and Guillard's only round its survivors.
      if (kinds[node] > kind && (this.radii || states[node] !== STRUCK)) this.clearAround(node, kind, graph);
    }
    for (let seed = 0; seed < kinds.length; ) {
      const node = next < this.end ? front[next++] : seed++;
      if (kinds[node] !== kind || states[node] !== UNKNOWN) continue;
      this.decide(node, KEPT);
      if (images.has(node)) for (const image of images.orbit(node).nodes) this.clearAround(image, kind, graph);
      else this.clearAround(node, kind, graph);
    }
  }

  private decide(node: number, state: number): void {
    const { images } = this.stage;
    this.states[node] = state;
    if (images.has(node)) for (const image of images.orbit(node).nodes) this.states[image] = state;
  }

  /** Strikes out the neighbours that are too near. With radii, theirs become the centre's own: the graph contracts. */
  private clearAround(centre: number, kind: number, { offsets, items }: Lists): void {
    const { states, radii, pending, queued } = this;
    const { kinds, mesh } = this.stage;
    pending.push(centre);
    while (pending.length > 0) {
      const from = pending.pop() as number;
      for (let k = offsets[from]; k < offsets[from + 1]; k++) {
        const node = items[k];
        if (states[node] !== UNKNOWN || kinds[node] !== kind) continue;
        // Equation 7 of Brune, Knepley and Scott.
        if (radii ? squaredDistance(mesh, centre, node) <= (radii[centre] + radii[node]) ** 2 : from === centre) {
          this.decide(node, STRUCK);
          pending.push(node);
        } else if (!queued[node]) {
          queued[node] = 1;
          this.front[this.end++] = node;
        }
      }
    }
  }
}

/** Marks the nodes to remove: all but a maximal independent set (Guillard 1993), or with `beta` a well-spaced one. */
export function doomedNodes(stage: Stage, beta?: number): Uint8Array {
  const selection = new Selection(stage, beta === undefined ? undefined : radiiOf(stage, beta));
  for (let kind = stage.graphs.length - 1; kind >= 0; kind--) selection.thin(kind);
  return selection.states.map((state) => Number(state === STRUCK));
}
