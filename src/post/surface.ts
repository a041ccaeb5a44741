import type { Row, Table } from '../formats/csv.js';
import { cornersOn, type Field, type Mesh } from '../mesh/mesh.js';

/** A boundary's nodes, each once. In 2D they run along it, with the flow on the left. */
function nodesAlong(mesh: Mesh, boundary: number): number[] {
  const corners = cornersOn(mesh, [boundary]);
  if (mesh.dimension === 3) return [...new Set(corners)];
  const next = new Map<number, number>();
  for (let k = 0; k < corners.length; k += 2) next.set(corners[k], corners[k + 1]);
  const reached = new Set(next.values());
  // Open lines start at their first node, and closed ones at their largest x, which is an airfoil's trailing edge.
  const x = (node: number): number => mesh.coordinates[2 * node];
  const starts = [...next.keys()].sort((a, b) => Number(reached.has(a)) - Number(reached.has(b)) || x(b) - x(a));
  const order = new Set<number>();
  for (const start of starts) {
    for (let node: number | undefined = start; node !== undefined && !order.has(node); node = next.get(node))
      order.add(node);
  }
  return [...order];
}

const AXES = ['x', 'y', 'z'];

/** A column for each scalar, and for each component of a vector. */
export function fieldColumns(fields: readonly Field[], dimension: number): string[] {
  return fields.flatMap(({ name, components }) =>
    components === 1 ? name : AXES.slice(0, dimension).map((axis) => `${name}_${axis}`),
  );
}

/** One row for each node of each of the boundaries. They can be gone through once. */
export function surfaceTable(
  mesh: Mesh,
  boundaries: readonly number[],
  fields: readonly Field[],
): Table<Iterable<Row>> {
  const sources = [{ values: mesh.coordinates, components: mesh.dimension }, ...fields];
  function* rows(): Iterable<Row> {
    for (const boundary of boundaries) {
      for (const node of nodesAlong(mesh, boundary)) {
        const row: Row = [mesh.boundaryNames[boundary]];
        for (const { values, components } of sources)
          for (let k = 0; k < components; k++) row.push(values[node * components + k]);
        yield row;
      }
    }
  }
  return {
    columns: ['boundary', ...AXES.slice(0, mesh.dimension), ...fieldColumns(fields, mesh.dimension)],
    rows: rows(),
  };
}
