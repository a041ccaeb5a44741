import { BufferAttribute, BufferGeometry, Group, LineSegments, Mesh, Sphere } from 'three';
import type { Point3 } from '../../geometry/patch.js';
import { along3, dot3 } from '../../geometry/space.js';
import { turn } from '../../report/sheet.js';
import { project } from '../../report/view.js';
import type { Camera, Pixel } from './camera.js';
import { FARTHEST_SHARE, type Finish, type Materials, NO_VALUE } from './materials.js';
import { smoothNormals } from './normals.js';
import { type Patch, type Triangles, trianglesOf } from './patch.js';
import type { Shading } from './quantities.js';

/** Values, and those that take the first and the last colour. */
export interface Paint extends Pick<Shading, 'location' | 'values'> {
  readonly low: number;
  readonly high: number;
}

function geometryOf(corners: number): BufferGeometry {
  const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(new Float32Array(3 * corners), 3));
  // Nothing is culled or sorted, so three need not work out the bounds.
  geometry.boundingSphere = new Sphere();
  return geometry;
}

/** A patch on the graphics card. */
export class Surface {
  readonly object = new Group();
  private readonly triangles: Triangles;
  private readonly faces: BufferGeometry;
  private readonly lines: BufferGeometry;
  private origin?: Readonly<Point3>;
  private painted?: Paint;

  constructor(
    private readonly patch: Patch,
    private readonly finish: Finish,
    materials: Materials,
  ) {
    this.triangles = trianglesOf(patch);
    const { corners, edges } = this.triangles;
    this.faces = geometryOf(corners.length)
      .setAttribute('edges', new BufferAttribute(edges, 4))
      .setAttribute('share', new BufferAttribute(new Float32Array(corners.length).fill(NO_VALUE), 1));
    if (finish !== 'flat')
      this.faces.setAttribute('facing', new BufferAttribute(smoothNormals(patch.points, corners), 4, true));
    this.lines = geometryOf(patch.outline.length);
    this.object.add(new Mesh(this.faces, materials.faces[finish]), new LineSegments(this.lines, materials.outline));
    for (const part of this.object.children) part.frustumCulled = false;
    this.object.children[1].renderOrder = 1;
  }

  /** Gives the card coordinates from this origin, since single precision is only fine enough near zero. */
  measureFrom(origin: Readonly<Point3>): void {
    if (origin === this.origin) return;
    this.origin = origin;
    this.object.position.set(...origin);
    const { points, dimension, outline } = this.patch;
    const fill = ({ attributes: { position } }: BufferGeometry, corners: ArrayLike<number>): void => {
      const { array } = position;
      for (let k = 0; k < corners.length; k++)
        for (let d = 0; d < dimension; d++) array[3 * k + d] = points[dimension * corners[k] + d] - origin[d];
      position.needsUpdate = true;
    };
    fill(this.faces, this.triangles.corners);
    fill(this.lines, outline);
  }

  paint(paint: Paint): void {
    if (paint === this.painted) return;
    this.painted = paint;
    const { location, low, high } = paint;
    const { corners, polygonOf } = this.triangles;
    const values = location === 'node' ? this.patch.atPoints(paint.values) : paint.values;
    const cells = location === 'cell' ? this.patch.cells?.() : undefined;
    const { share } = this.faces.attributes;
    for (let k = 0; k < corners.length; k++) {
      const own = location === 'node' ? corners[k] : polygonOf[Math.floor(k / 3)];
      const value = values[cells ? cells[own] : own];
      const place = Math.min(Math.max((value - low) / (high - low), -FARTHEST_SHARE), FARTHEST_SHARE);
      share.array[k] = Number.isFinite(value) ? place : NO_VALUE;
    }
    share.needsUpdate = true;
  }

  /** The nearest point of a 3D patch that is seen at a pixel. */
  pointSeen(camera: Camera, at: Pixel): Point3 | undefined {
    const { right, up, towards } = camera;
    const { corners } = this.triangles;
    const ray = camera.pointAt(at);
    const depths = project(this.patch.points, [towards]);
    // The ray is one more point, the last.
    const flat = new Float64Array(2 * depths.length + 2);
    flat.set(project(this.patch.points, [right, up]));
    flat.set(project(ray, [right, up]), 2 * depths.length);
    let nearest = -Infinity;
    for (let k = 0; k < corners.length; k += 3) {
      const [a, b, c] = [corners[k], corners[k + 1], corners[k + 2]];
      const area = turn(flat, a, b, c);
      if (area === 0 || (this.finish === 'wetted' && area > 0)) continue;
      const shareA = turn(flat, depths.length, b, c) / area;
      const shareB = turn(flat, a, depths.length, c) / area;
      if (Math.min(shareA, shareB, 1 - shareA - shareB) < -1e-9) continue;
      nearest = Math.max(nearest, shareA * depths[a] + shareB * depths[b] + (1 - shareA - shareB) * depths[c]);
    }
    return nearest > -Infinity ? along3(ray, towards, nearest - dot3(ray, towards)) : undefined;
  }

  dispose(): void {
    this.faces.dispose();
    this.lines.dispose();
    this.object.removeFromParent();
  }
}
