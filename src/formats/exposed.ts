import { cornersOf } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import type { FileElements } from './element-list.js';
import { faceKey } from './groups.js';

/** Boundaries that a file gives only as sets of nodes. */
export class NodeSets {
  private readonly setsAt = new Map<number, number[]>();

  add(set: number, node: number): void {
    const sets = this.setsAt.get(node);
    if (!sets) this.setsAt.set(node, [set]);
    else if (sets.at(-1) !== set) sets.push(set);
  }

  /**
   * Finds the exposed sides of the cells whose nodes are all in one set. `listed` hears of those that the file has
   * an element for, with its tag, and `unlisted` of the others.
   */
  findFaces(
    elements: FileElements,
    listed: (set: number, tag: number) => void,
    unlisted: (set: number, nodes: number[]) => void,
  ): void {
    const { setsAt } = this;
    const top = elements.dimension;
    if (setsAt.size === 0 || top < 2) return;
    const cells = elements.lists[top].elements();
    const exposed = new Map<string, { nodes: number[]; set: number }>();
    for (let cell = 0; cell < cells.shapes.length; cell++) {
      const corners = cornersOf(cells, cell);
      for (const side of shapes[cells.shapes[cell]].sides) {
        const set = setsAt.get(corners[side[0]])?.find((s) => side.every((k) => setsAt.get(corners[k])?.includes(s)));
        if (set === undefined) continue;
        const nodes = side.map((k) => corners[k]);
        if (!exposed.delete(faceKey(nodes))) exposed.set(faceKey(nodes), { nodes, set });
      }
    }
    const faces = elements.lists[top - 1].elements();
    elements.lists[top - 1].tags.view().forEach((tag, face) => {
      const key = faceKey(cornersOf(faces, face));
      const found = exposed.get(key);
      if (found) listed(found.set, tag);
      exposed.delete(key);
    });
    for (const { nodes, set } of exposed.values()) unlisted(set, nodes);
  }
}
