import type { Notify } from '../errors.js';
import type { Field } from '../mesh/mesh.js';
import type { FileElements } from './element-list.js';
import { joinComponents } from './fields.js';
import { checkLimit } from './limits.js';
import type { Scanner } from './scanner.js';
import { TagIndex } from './tag-index.js';
import { singleLine } from './text.js';
import { textValues, type Values } from './values.js';

/** Gathers a Gmsh file's `$NodeData` and `$ElementData`, whose rows each begin with the tag of a node or element. */
export class GmshFields {
  private readonly views = new Map<string, Field & { readonly tags: Float64Array; readonly steps: number }>();

  read(scanner: Scanner, values: Values, location: Field['location']): void {
    const text = textValues(scanner);
    const list = <T>(next: () => T): T[] =>
      Array.from({ length: scanner.checkCount(text.int(), 2, 'tags', 'tags or groups') }, next);
    const [label = ''] = list(() => (scanner.more() ? scanner.text() : scanner.failTruncated()));
    list(text.value);
    const [, components = 0, rows = 0] = list(text.int);
    scanner.skipLine();
    if (components < 1) scanner.fail('a field has no components');
    checkLimit(components, 'components', scanner.place);
    const tags = new Float64Array(scanner.checkCount(rows, 2 + 2 * components, 'rows'));
    const table = new Float64Array(rows * components);
    for (let row = 0; row < rows; row++) {
      tags[row] = values.int();
      for (let c = 0; c < components; c++) table[row * components + c] = values.value();
    }
    const name = singleLine(label.replace(/^"|"$/g, '')) || `field-${this.views.size + 1}`;
    const steps = (this.views.get(`${location} ${name}`)?.steps ?? 0) + 1;
    this.views.set(`${location} ${name}`, { name, location, components, values: table, tags, steps });
    checkLimit(this.views.size, 'fields', scanner.place);
  }

  /** The fields with a row for each node of the file, or for each of `elementTags`. */
  place(nodes: TagIndex, nodeCount: number, elementTags: Int32Array, elements: FileElements, notify: Notify): Field[] {
    if (this.views.size === 0) return [];
    const elementIndex = new TagIndex(elementTags.length);
    for (let row = 0; row < elementTags.length; row++) elementIndex.set(elementTags[row], row);
    const cellRows = elements.lists[Math.max(elements.dimension, 0)].tags.view();
    const fields = [...this.views.values()].flatMap(({ name, location, components, values, tags, steps }) => {
      const [index, total, needed] =
        location === 'node' ? [nodes, nodeCount, nodeCount] : [elementIndex, elementTags.length, cellRows.length];
      const source = new Int32Array(tags.length < needed ? 0 : total).fill(-1);
      for (let row = 0; row < tags.length; row++) source[index.find(tags[row])] = row;
      if (
        source.length < total ||
        (location === 'node' ? source.includes(-1) : cellRows.some((row) => source[row] < 0))
      ) {
        notify(`"${name}" does not cover every ${location}, and was left out`);
        return [];
      }
      if (steps > 1) notify(`"${name}" has ${steps} steps; the last was read`);
      const placed = new Float64Array(total * components);
      for (let k = 0; k < placed.length; k++)
        placed[k] = values[source[Math.floor(k / components)] * components + (k % components)];
      return { name, location, components, values: placed };
    });
    return joinComponents(fields);
  }
}
