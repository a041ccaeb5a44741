import type { SizeField } from './sizing.js';
import { FIRST_NODE, type Triangulation } from './triangulation.js';

/** What the isotropic fills share: the wanted size at each node, circumcircles, and the test of a new node's place. */
export class Placement {
  readonly mesh: Triangulation;
  readonly sizeAt: SizeField;
  readonly sizes: number[] = [];
  /** The centre of the last circle measured. */
  x = 0;
  y = 0;
  /** The node nearest the last place tried. */
  nearest = -1;

  constructor(mesh: Triangulation, sizeAt: SizeField) {
    this.mesh = mesh;
    this.sizeAt = sizeAt;
    for (let node = 0; node < mesh.nodes; node++) {
      this.sizes.push(node < FIRST_NODE ? Infinity : sizeAt(mesh.xy[2 * node], mesh.xy[2 * node + 1]));
    }
  }

  meanSize(triangle: number): number {
    const { origin } = this.mesh;
    const { sizes } = this;
    return (sizes[origin[3 * triangle]] + sizes[origin[3 * triangle + 1]] + sizes[origin[3 * triangle + 2]]) / 3;
  }

  /** A triangle's circumradius. Its circumcentre is left in `x` and `y`. */
  circumradius(triangle: number): number {
    const { xy, origin } = this.mesh;
    const a = 2 * origin[3 * triangle];
    const bx = xy[2 * origin[3 * triangle + 1]] - xy[a];
    const by = xy[2 * origin[3 * triangle + 1] + 1] - xy[a + 1];
    const cx = xy[2 * origin[3 * triangle + 2]] - xy[a];
    const cy = xy[2 * origin[3 * triangle + 2] + 1] - xy[a + 1];
    const scale = 0.5 / (bx * cy - by * cx);
    const dx = scale * (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy));
    const dy = scale * (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by));
    this.x = xy[a] + dx;
    this.y = xy[a + 1] + dy;
    return Math.sqrt(dx * dx + dy * dy);
  }

  /**
   * Opens the cavity of a point near a triangle, and gives the distance to the nearest node. Gives 0 if the point is
   * beyond the boundary, or so near a boundary edge as to make an angle over 110° on it.
   */
  clearance(x: number, y: number, near: number): number {
    const { mesh } = this;
    this.nearest = -1;
    const triangle = Number.isFinite(x + y) ? mesh.locate(x, y, near, true) : -1;
    if (triangle < 0 || !mesh.openCavity(x, y, triangle)) return 0;
    const { xy } = mesh;
    let least = Infinity;
    for (let k = 0; k < mesh.rimCount; k++) {
      const edge = mesh.rimEdges[k];
      const node = mesh.origin[edge];
      const ax = xy[2 * node] - x;
      const ay = xy[2 * node + 1] - y;
      if (mesh.fixed[edge]) {
        const bx = xy[2 * mesh.target(edge)] - x;
        const by = xy[2 * mesh.target(edge) + 1] - y;
        if (ax * bx + ay * by < -0.36 * (ax * by - ay * bx)) return 0;
      }
      if (ax * ax + ay * ay >= least) continue;
      least = ax * ax + ay * ay;
      this.nearest = node;
    }
    return Math.sqrt(least);
  }

  /** Inserts the point last given to `clearance`. */
  accept(x: number, y: number, size: number): number {
    this.sizes.push(size);
    return this.mesh.fillCavity(x, y);
  }
}
