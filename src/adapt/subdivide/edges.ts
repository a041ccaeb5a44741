import type { Lists } from '../../linear/lists.js';
import { type Mesh, nodeCount } from '../../mesh/mesh.js';
import { references } from './reference.js';

/** For each node, the higher nodes that it shares an edge with. An edge's number is its place in `items`. */
export function edgesAbove(mesh: Mesh): Lists {
  const { shapes: codes, offsets: firsts, nodes } = mesh.cells;
  const count = nodeCount(mesh);
  const offsets = new Int32Array(count + 1);
  let items = new Int32Array(0);
  for (const filling of [false, true]) {
    for (let cell = 0; cell < codes.length; cell++) {
      const { ends } = references[codes[cell]];
      const first = firsts[cell];
      for (let k = 0; k < ends.length; k += 2) {
        const a = nodes[first + ends[k]];
        const b = nodes[first + ends[k + 1]];
        const low = Math.min(a, b);
        if (filling) items[--offsets[low]] = a + b - low;
        else offsets[low]++;
      }
    }
    if (filling) break;
    for (let node = 0; node < count; node++) offsets[node + 1] += offsets[node];
    items = new Int32Array(offsets[count]);
  }
  const seen = new Int32Array(count).fill(-1);
  let kept = 0;
  for (let node = 0; node < count; node++) {
    const start = offsets[node];
    offsets[node] = kept;
    for (let k = start; k < offsets[node + 1]; k++) {
      if (seen[items[k]] === node) continue;
      seen[items[k]] = node;
      items[kept++] = items[k];
    }
  }
  offsets[count] = kept;
  return { offsets, items: items.slice(0, kept) };
}
