import { describePoint, inputError, type Notify } from '../errors.js';
import type { Elements, Mesh } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/** Elements as a reader meets them, each with a tag of the reader's choosing. */
export class ElementList {
  count = 0;
  private codes: Int32Array = new Int32Array(256);
  private tagList: Int32Array = new Int32Array(256);
  private offsets: Int32Array = new Int32Array(256);
  private nodes: Int32Array = new Int32Array(1024);

  /** Takes as many of `corners` as the shape has. */
  add(shape: number, corners: Int32Array, tag: number): void {
    if (this.count + 1 === this.offsets.length) {
      this.codes = doubled(this.codes);
      this.tagList = doubled(this.tagList);
      this.offsets = doubled(this.offsets);
    }
    const first = this.offsets[this.count];
    const size = shapes[shape].corners;
    if (first + size > this.nodes.length) this.nodes = doubled(this.nodes);
    for (let k = 0; k < size; k++) this.nodes[first + k] = corners[k];
    this.codes[this.count] = shape;
    this.tagList[this.count] = tag;
    this.offsets[++this.count] = first + size;
  }

  tags(): Int32Array {
    return this.tagList.slice(0, this.count);
  }

  elements(): Elements {
    return {
      shapes: new Uint8Array(this.codes.subarray(0, this.count)),
      offsets: this.offsets.slice(0, this.count + 1),
      nodes: this.nodes.slice(0, this.offsets[this.count]),
    };
  }
}

/** Out-of-plane scatter below this share of a mesh's size is round-off. */
export const FLATNESS = 1e-9;

/** Makes a 2D mesh of triangles and quadrilaterals whose nodes have three coordinates, one of them constant. */
export function flattenMesh(mesh: Mesh, place: string, remedy: string, notify: Notify): Mesh {
  const xyz = mesh.coordinates;
  const { nodes } = mesh.cells;
  const spans = [0, 1, 2].map((axis) =>
    nodes.reduce((span, node) => Math.max(span, Math.abs(xyz[3 * node + axis] - xyz[3 * nodes[0] + axis])), 0),
  );
  const tolerance = FLATNESS * Math.max(...spans);
  const normal = spans.findLastIndex((span) => span <= tolerance);
  if (normal < 0) {
    const level = xyz[3 * nodes[0] + 2];
    const off = nodes.find((node) => Math.abs(xyz[3 * node + 2] - level) > tolerance) ?? 0;
    const point = describePoint(xyz.subarray(3 * off, 3 * off + 3));
    const cause = `there are no volume cells, and the surface is not flat: the node at ${point} is off z = ${level}`;
    throw inputError('invalid-mesh', place, cause, remedy);
  }
  const kept = [0, 1, 2].filter((axis) => axis !== normal);
  if (normal < 2) notify(`${place}: the mesh lies in the ${'xy'[kept[0]]}-z plane; those axes are taken as x and y`);
  const coordinates = new Float64Array((2 * xyz.length) / 3).map((_, k) => xyz[3 * (k >> 1) + kept[k & 1]]);
  return { ...mesh, dimension: 2, coordinates };
}
