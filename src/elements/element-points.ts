import type { Elements, Mesh } from '../mesh/mesh.js';
import { shapes } from '../mesh/shapes.js';
import { firstOrderBasis } from './basis.js';
import { quadratureRule } from './quadrature.js';

export const MAX_CORNERS = 8;

/** A quadrature point of a reference shape, with the basis there. `slopes` has three numbers for each corner. */
interface ReferencePoint {
  readonly weight: number;
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

function referencePoints(shape: number, degree: number): ReferencePoint[] {
  return quadratureRule(shape, degree).map(({ at, weight }) => {
    const { values, slopes } = firstOrderBasis(shape, at);
    return {
      weight,
      values: Float64Array.from(values),
      slopes: Float64Array.from(slopes.flatMap((own) => [...own, 0, 0].slice(0, 3))),
    };
  });
}

/**
 * Visits the quadrature points of a mesh's cells or boundary faces, which the basis also maps from their reference
 * shapes. The public members describe the point in hand. Vectors have three numbers, in 2D too.
 */
export class ElementPoints {
  corners = 0;
  readonly nodes = new Int32Array(MAX_CORNERS);
  readonly position = new Float64Array(3);
  /** The volume, area or length that the point stands for. */
  weight = 0;
  /** Each corner's basis function. */
  values: Float64Array = new Float64Array();
  /** Their gradients; on a face, the parts along it. */
  readonly gradients = new Float64Array(3 * MAX_CORNERS);
  private readonly rules: ReferencePoint[][] = [];
  /** The position's derivative by each reference coordinate. */
  private readonly tangents = new Float64Array(9);
  /** Each reference coordinate's gradient, times the Jacobian determinant. */
  private readonly cofactors = new Float64Array(9);

  /** `degree` is that of the integrands on simplices. Other shapes are not mapped linearly, and get at least 2. */
  constructor(
    private readonly mesh: Mesh,
    readonly elements: Elements,
    private readonly degree: number,
  ) {}

  visit(element: number, atPoint: () => void): void {
    const { elements, nodes } = this;
    const shape = elements.shapes[element];
    const { corners, dimension } = shapes[shape];
    this.corners = corners;
    for (let k = 0; k < corners; k++) nodes[k] = elements.nodes[elements.offsets[element] + k];
    this.rules[shape] ??= referencePoints(shape, Math.max(this.degree, corners > dimension + 1 ? 2 : 0));
    for (const point of this.rules[shape]) {
      this.place(point);
      this.completeTangents(dimension);
      this.differentiate(point);
      atPoint();
    }
  }

  private place({ values, slopes }: ReferencePoint): void {
    const { corners, nodes, position, tangents } = this;
    const { dimension, coordinates } = this.mesh;
    this.values = values;
    for (let d = 0; d < 3; d++) {
      // Measured from the first corner, so that a small cell far from the origin keeps its digits.
      const origin = d < dimension ? coordinates[dimension * nodes[0] + d] : 0;
      let [offset, u, v, w] = [0, 0, 0, 0];
      for (let k = 1; d < dimension && k < corners; k++) {
        const arm = coordinates[dimension * nodes[k] + d] - origin;
        offset += values[k] * arm;
        u += slopes[3 * k] * arm;
        v += slopes[3 * k + 1] * arm;
        w += slopes[3 * k + 2] * arm;
      }
      position[d] = origin + offset;
      tangents[d] = u;
      tangents[3 + d] = v;
      tangents[6 + d] = w;
    }
  }

  /** A line or a polygon is given unit normals for its missing tangents, so that one formula serves all shapes. */
  private completeTangents(dimension: number): void {
    const { tangents } = this;
    if (dimension === 3) return;
    if (dimension === 1) tangents[5] = 1;
    crossOfOthers(tangents, 2, tangents);
    const length = Math.sqrt(tangents[6] ** 2 + tangents[7] ** 2 + tangents[8] ** 2);
    for (let d = 6; d < 9; d++) tangents[d] /= length;
  }

  private differentiate({ weight, slopes }: ReferencePoint): void {
    const { tangents, cofactors: c, gradients } = this;
    for (let row = 0; row < 3; row++) crossOfOthers(tangents, row, c);
    const determinant = tangents[0] * c[0] + tangents[1] * c[1] + tangents[2] * c[2];
    this.weight = weight * Math.abs(determinant);
    const inverse = 1 / determinant;
    for (let k = 0; k < 3 * this.corners; k += 3) {
      for (let d = 0; d < 3; d++) {
        gradients[k + d] = (slopes[k] * c[d] + slopes[k + 1] * c[3 + d] + slopes[k + 2] * c[6 + d]) * inverse;
      }
    }
  }
}

/** Writes to a row of `out` the cross product of the other two rows of a 3 by 3 matrix, in cyclic order. */
function crossOfOthers(rows: Float64Array, row: number, out: Float64Array): void {
  const a = 3 * ((row + 1) % 3);
  const b = 3 * ((row + 2) % 3);
  out[3 * row] = rows[a + 1] * rows[b + 2] - rows[a + 2] * rows[b + 1];
  out[3 * row + 1] = rows[a + 2] * rows[b] - rows[a] * rows[b + 2];
  out[3 * row + 2] = rows[a] * rows[b + 1] - rows[a + 1] * rows[b];
}
