/** The edges between tiles of one polyhedron, which pictures of a mesh leave out. */
import type { Lists } from '../../linear/lists.js';
import { edgeKey } from './faces.js';

/** The `edgeKey` of each edge between two polygons that have the same owner. */
export function seamsOf({ offsets, items }: Lists, owners: ArrayLike<number>): Set<number> {
  const ownerAlong = new Map<number, number>();
  const seams = new Set<number>();
  for (let polygon = 0; polygon + 1 < offsets.length; polygon++) {
    for (let k = offsets[polygon], before = offsets[polygon + 1] - 1; k < offsets[polygon + 1]; before = k++) {
      const key = edgeKey(items[before], items[k]);
      if (ownerAlong.get(key) === owners[polygon]) seams.add(key);
      if (!ownerAlong.delete(key)) ownerAlong.set(key, owners[polygon]);
    }
  }
  return seams;
}
