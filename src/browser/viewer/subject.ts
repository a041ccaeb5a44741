import type { Point3 } from '../../geometry/patch.js';
import { distance3 } from '../../geometry/space.js';
import { cornersOn, type Mesh, nodePoint } from '../../mesh/mesh.js';
import type { Frame } from '../../post/frame.js';
import { type Backdrop, chooseBackdrop } from '../../report/backdrop.js';
import type { Extent } from '../../report/scale.js';
import { subjectOf } from '../../report/view.js';
import { boundsOf, diagonal } from '../../report/walls.js';
import type { Camera } from './camera.js';

const DEGREE = Math.PI / 180;

const inSpace = ([x, y, z = 0]: Iterable<number>): Point3 => [x, y, z];

/** The shortest step from one corner of a cell to the next, which is about the shortest edge. */
function finestLength({ dimension, coordinates, cells: { offsets, nodes } }: Mesh): number {
  let least = Infinity;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (let k = offsets[cell], before = offsets[cell + 1] - 1; k < offsets[cell + 1]; before = k++) {
      let square = 0;
      for (let d = 0; d < dimension; d++)
        square += (coordinates[dimension * nodes[k] + d] - coordinates[dimension * nodes[before] + d]) ** 2;
      if (square > 0 && square < least) least = square;
    }
  }
  return Math.sqrt(least);
}

/** What there is to look at in a frame: a body in a far field, or else the whole domain. */
export class Subject {
  readonly isBody: boolean;
  readonly bounds: readonly Extent[];
  readonly domain: readonly Extent[];
  /** In 3D. */
  readonly backdrop?: Backdrop;
  private readonly finest: number;

  constructor(readonly frame: Frame) {
    const { mesh, walls } = frame;
    ({ isNear: this.isBody, bounds: this.bounds } = subjectOf(mesh, walls));
    this.domain = boundsOf(mesh, mesh.faces.nodes);
    this.backdrop = mesh.dimension === 3 ? chooseBackdrop(mesh, walls) : undefined;
    this.finest = finestLength(mesh);
  }

  /** Whether a view of the other still suits this one, as from one mesh of a run to the next. */
  resembles({ bounds }: Subject): boolean {
    const slack = 0.1 * diagonal(bounds);
    const isClose = ({ low, high }: Extent, axis: number): boolean =>
      Math.abs(low - bounds[axis].low) < slack && Math.abs(high - bounds[axis].high) < slack;
    return bounds.length === this.bounds.length && this.bounds.every(isClose);
  }

  /** Whether a point lies at or near it. */
  holds(point: Point3): boolean {
    const slack = 0.1 * diagonal(this.bounds);
    return this.bounds.every(({ low, high }, axis) => point[axis] > low - slack && point[axis] < high + slack);
  }

  /** The distance from a point within which the whole domain lies. */
  reachFrom(point: Point3): number {
    return distance3(point, inSpace(this.domain.map(({ middle }) => middle))) + diagonal(this.domain);
  }

  /** From the whole domain as a speck, to the smallest cell filling the picture. */
  limitZoom(camera: Camera): void {
    camera.limits = [this.finest / 2000, diagonal(this.domain) / 100];
  }

  /** The first view. In 3D it is from upstream and above, as the report's is. */
  present(camera: Camera): void {
    const { backdrop, isBody } = this;
    const { mesh, walls } = this.frame;
    if (backdrop) {
      const isMirrored = backdrop.side !== (backdrop.axis === 2 ? 1 : -1);
      camera.aim(3 - backdrop.axis, (isMirrored ? 180 - 32 : 32) * DEGREE, 36 * DEGREE);
    } else camera.aim(1, 0, 0);
    const nodes = isBody ? cornersOn(mesh, walls) : mesh.faces.nodes;
    const points = Array.from(new Set(nodes), (node) => inSpace(nodePoint(mesh, node)));
    const isNarrow = camera.width < 600;
    const share = !isBody ? 0.9 : backdrop ? (isNarrow ? 0.82 : 0.68) : isNarrow ? 0.7 : 0.54;
    // The controls take a strip at the top and another at the bottom.
    camera.fit(points, [share, Math.min(share, Math.max(1 - 170 / camera.height, 0.5))]);
  }
}
