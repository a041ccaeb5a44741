import { inputError, type Notify } from '../errors.js';
import type { Mesh } from '../mesh/mesh.js';
import { ElementList, flattenMesh } from './assemble.js';
import type { GmshType } from './gmsh-types.js';

const ENTITY = ['point', 'curve', 'surface', 'volume'];

/** Sorts a Gmsh file's elements into cells and named boundary faces. */
export class GmshElements {
  /** By dimension, then by physical group. */
  readonly names = ENTITY.map(() => new Map<number, string>());
  /** By dimension. An element's tag is its physical group or, lacking one, minus its entity. */
  private readonly lists = ENTITY.map(() => new ElementList());
  /** By dimension: the groups that lost elements to another group, and that group. */
  private readonly overlaps = ENTITY.map(() => new Map<number, number>());
  private readonly curved = ENTITY.map(() => 0);

  add(type: GmshType, corners: Int32Array, group: number, entity: number): void {
    if (type.dimension === 0) return;
    this.lists[type.dimension].add(type.shape, corners, group || -Math.abs(entity));
    if (type.nodes > type.order.length) this.curved[type.dimension]++;
  }

  noteOverlap(dimension: number, kept: number, dropped: number): void {
    this.overlaps[dimension].set(dropped, kept);
  }

  /** The elements of the highest dimension are the cells, and those of the next are the boundary faces. */
  mesh(coordinates: Float64Array, place: string, notify: Notify): Mesh {
    const dimension = this.lists.findLastIndex((list) => list.count > 0);
    if (dimension < 2) {
      const cause = `the file has no cells${dimension === 1 ? ', only lines' : ''}, most likely for lack of a physical surface`;
      const remedy = 'Gmsh saves only physical groups: add a Physical Surface (or Volume), and mesh with -2 (or -3)';
      throw inputError('invalid-mesh', place, cause, remedy);
    }
    if (this.curved[dimension] > 0) {
      notify(`${place}: ${this.curved[dimension]} curved cells were read by their corners, with straight sides`);
    }
    for (const [dropped, kept] of this.overlaps[dimension - 1]) {
      const [loser, winner] = [dropped, kept].map((tag) => this.boundaryName(dimension - 1, tag));
      notify(`${place}: faces that are in both "${winner}" and "${loser}" were given to "${winner}"`);
    }
    const cells = this.lists[dimension].elements();
    const mesh: Mesh = { dimension: 3, coordinates, cells, ...this.boundary(dimension - 1) };
    const remedy = 'For a 3D mesh add a Physical Volume and mesh with -3; draw a 2D mesh in the x-y plane';
    return dimension === 3 ? mesh : flattenMesh(mesh, place, remedy, notify);
  }

  private boundaryName(dimension: number, tag: number): string {
    return tag > 0 ? this.names[dimension].get(tag) || `boundary-${tag}` : `${ENTITY[dimension]}-${-tag}`;
  }

  private boundary(dimension: number): Pick<Mesh, 'faces' | 'faceBoundary' | 'boundaryNames'> {
    const list = this.lists[dimension];
    const indices = new Map<string, number>();
    const faceBoundary = list.tags().map((tag) => {
      const name = this.boundaryName(dimension, tag);
      const index = indices.get(name) ?? indices.size;
      indices.set(name, index);
      return index;
    });
    return { faces: list.elements(), faceBoundary, boundaryNames: [...indices.keys()] };
  }
}
