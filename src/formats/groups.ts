import { groupBy, listOf } from '../linear/lists.js';
import type { Elements, Mesh } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import { cellOfSide, topologyOf } from '../mesh/topology.js';

/** By `Shape` code, the elements of that shape. */
export function byShape(elements: Elements): Int32Array[] {
  const lists = groupBy(shapes.length, (emit) => elements.shapes.forEach(emit));
  return Array.from({ length: shapes.length }, (_, shape) => listOf(lists, shape));
}

/** The faces of each boundary. */
export function byBoundary({ boundaryNames, faceBoundary }: Mesh): Int32Array[] {
  const lists = groupBy(boundaryNames.length, (emit) => faceBoundary.forEach(emit));
  return boundaryNames.map((_, boundary) => listOf(lists, boundary));
}

/** The cell behind each of some faces, for formats that want a cell field's value on them too. */
export function cellsBehind(mesh: Mesh, faces: Int32Array): Int32Array {
  const { faceSide } = topologyOf(mesh);
  return faces.map((face) => cellOfSide(Math.max(faceSide[face], 0)));
}

/** Names as a format can hold them, kept distinct from each other and from those `taken`. */
export function fitNames(
  names: readonly string[],
  fit: (name: string) => string,
  notify: (notice: string) => void,
  taken: readonly string[] = [],
): string[] {
  const used = new Set(taken);
  return names.map((name) => {
    let fitted = fit(name) || 'unnamed';
    for (let copy = 2; used.has(fitted); copy++) fitted = fit(`${copy}-${name}`);
    used.add(fitted);
    if (fitted !== name)
      notify(`the name ${JSON.stringify(name)} does not fit this format, and is written as "${fitted}"`);
    return fitted;
  });
}

/** The same text for all faces with the same nodes. */
export function faceKey(nodes: Iterable<number>): string {
  return [...new Set(nodes)].sort((a, b) => a - b).join();
}

/** Gives each name a number, in order of first use. */
export class NameList {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(name: string): number {
    const number = this.numbers.get(name) ?? this.names.push(name) - 1;
    this.numbers.set(name, number);
    return number;
  }
}
