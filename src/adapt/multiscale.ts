import type { Field, Mesh } from '../mesh/mesh.js';
import { absolute } from './metric.js';
import { hessianRecovery } from './recovery.js';

/** The sum of the absolute Hessians of a node field's components, from which `metricForBudget` makes its metric. */
export function fieldHessians(mesh: Mesh, { values, components }: Pick<Field, 'values' | 'components'>): Float64Array {
  const hessianOf = hessianRecovery(mesh);
  const column = (k: number): Float64Array => values.filter((_, at) => at % components === k);
  const parts = Array.from({ length: components }, (_, k) => absolute(mesh.dimension, hessianOf(column(k))));
  return parts.reduce((sum, part) => sum.map((x, k) => x + part[k]));
}
