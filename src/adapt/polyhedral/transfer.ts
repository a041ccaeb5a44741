import { cellCount, type Mesh } from '../../mesh/mesh.js';
import { measurePolyhedra } from '../../mesh/polyhedra/values.js';

/** A polyhedron's number in its tree of splits, and then those of its ancestors. */
function lineOf({ polyhedra }: Mesh, cell: number): number[] {
  const history = polyhedra?.history;
  const line = [history?.cells[cell] ?? cell];
  while (history && history.cellParents[line[line.length - 1]] >= 0)
    line.push(history.cellParents[line[line.length - 1]]);
  return line;
}

/**
 * Takes a row of values for each polyhedron to a mesh that came of `from` by splits and merges. Children get their
 * parent's, and a parent the mean of its children's, weighted by volume.
 */
export function inheritValues(from: Mesh, values: Float64Array, width: number, to: Mesh): Float64Array {
  const sums = new Map<number, number[]>();
  measurePolyhedra(from).volumes.forEach((volume, cell) => {
    for (const id of lineOf(from, cell)) {
      const sum = sums.get(id) ?? new Array<number>(width + 1).fill(0);
      sums.set(id, sum);
      for (let k = 0; k < width; k++) sum[k] += volume * values[cell * width + k];
      sum[width] += volume;
    }
  });
  const inherited = new Float64Array(cellCount(to) * width);
  for (let cell = 0; cell * width < inherited.length; cell++) {
    const sum = sums.get(lineOf(to, cell).find((id) => sums.has(id)) as number) as number[];
    for (let k = 0; k < width; k++) inherited[cell * width + k] = sum[k] / sum[width];
  }
  return inherited;
}
