import { type Elements, offsetsOf } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';

/** A typed array that grows. */
class GrowingList<Items extends Int32Array | Float64Array> {
  length = 0;
  private readonly make: (length: number) => Items;
  private items: Items;

  constructor(make: (length: number) => Items) {
    this.make = make;
    this.items = make(64);
  }

  push(item: number): void {
    if (this.length === this.items.length) this.resize(2 * this.length);
    this.items[this.length++] = item;
  }

  /** Adds many items. If they are the first, their array is kept and not copied. */
  append(items: Items): void {
    if (this.length === 0 && items.length > 0) this.items = items;
    else {
      if (this.length + items.length > this.items.length) this.resize(2 * this.length + items.length);
      this.items.set(items, this.length);
    }
    this.length += items.length;
  }

  /** The items, in an array with no room to spare. It is a copy only if it must be. */
  fitted(): Items {
    return this.length * this.items.BYTES_PER_ELEMENT === this.items.buffer.byteLength
      ? this.items
      : (this.view().slice() as Items);
  }

  private resize(length: number): void {
    const larger = this.make(length);
    larger.set(this.view());
    this.items = larger;
  }

  /** The items so far, not copied. */
  view(): Items {
    return this.items.subarray(0, this.length) as Items;
  }
}

export class IntList extends GrowingList<Int32Array> {
  constructor() {
    super((length) => new Int32Array(length));
  }
}

export class RealList extends GrowingList<Float64Array> {
  constructor() {
    super((length) => new Float64Array(length));
  }
}

/** Elements as a reader meets them, each with a tag of the reader's choosing. */
export class ElementList {
  readonly tags = new IntList();
  private readonly codes = new IntList();
  private readonly nodes = new IntList();

  get count(): number {
    return this.codes.length;
  }

  /** Takes as many of `corners` as the shape has. */
  add(shape: number, corners: ArrayLike<number>, tag: number): void {
    for (let k = 0, size = shapes[shape].corners; k < size; k++) this.nodes.push(corners[k]);
    this.codes.push(shape);
    this.tags.push(tag);
  }

  /** Adds many elements with one tag, and takes over their arrays. */
  addAll(codes: Int32Array, nodes: Int32Array, tag: number): void {
    this.codes.append(codes);
    this.nodes.append(nodes);
    this.tags.append(new Int32Array(codes.length).fill(tag));
  }

  /** They may share their nodes with this list. */
  elements(): Elements {
    const codes = new Uint8Array(this.codes.view());
    return { shapes: codes, offsets: offsetsOf(codes), nodes: this.nodes.fitted() };
  }
}

/** The elements of a file, sorted by dimension. An element's tag gives its boundary, or its row in the cell fields. */
export class FileElements {
  readonly lists = [0, 1, 2, 3].map(() => new ElementList());
  /** By dimension: how many elements had more nodes than corners. */
  readonly curved = [0, 0, 0, 0];
  /** Nodes that the file lacks, numbered after its own. Each is the mean of some that it has. */
  readonly addedNodes: (readonly number[])[] = [];

  /** Whether some cells are pieces of the file's polygons or polyhedra. */
  polyhedral = false;

  add(shape: number, corners: ArrayLike<number>, tag: number, nodes = 0): void {
    const { dimension, corners: size } = shapes[shape];
    this.lists[dimension].add(shape, corners, tag);
    if (nodes > size) this.curved[dimension]++;
  }

  /** The highest dimension that has elements, or -1. */
  get dimension(): number {
    return this.lists.findLastIndex((list) => list.count > 0);
  }
}
