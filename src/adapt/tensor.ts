/** Small symmetric tensors, each kept as its upper triangle by rows at some place `at` in a longer array. */

export function tensorWidth(dimension: number): number {
  return dimension === 2 ? 3 : 6;
}

export function determinantAt(dimension: number, m: Float64Array, at: number): number {
  if (dimension === 2) return m[at] * m[at + 2] - m[at + 1] * m[at + 1];
  return (
    m[at] * (m[at + 3] * m[at + 5] - m[at + 4] * m[at + 4]) -
    m[at + 1] * (m[at + 1] * m[at + 5] - m[at + 4] * m[at + 2]) +
    m[at + 2] * (m[at + 1] * m[at + 4] - m[at + 3] * m[at + 2])
  );
}

/** The squared length, in the tensor at `at`, of the edge between nodes `a` and `b`. */
export function squaredLength(
  dimension: number,
  m: Float64Array,
  at: number,
  xyz: Float64Array,
  a: number,
  b: number,
): number {
  const x = xyz[dimension * b] - xyz[dimension * a];
  const y = xyz[dimension * b + 1] - xyz[dimension * a + 1];
  if (dimension === 2) return m[at] * x * x + 2 * m[at + 1] * x * y + m[at + 2] * y * y;
  const z = xyz[3 * b + 2] - xyz[3 * a + 2];
  return (
    x * (m[at] * x + 2 * (m[at + 1] * y + m[at + 2] * z)) + y * (m[at + 3] * y + 2 * m[at + 4] * z) + m[at + 5] * z * z
  );
}

/** The eigenvalues and eigenvectors of one tensor at a time. */
export class Eigen {
  readonly dimension: number;
  /** In 2D the larger comes first. */
  readonly values: Float64Array;
  /** One unit vector per row. */
  readonly vectors: Float64Array;
  private readonly matrix = new Float64Array(9);

  constructor(dimension: number) {
    this.dimension = dimension;
    this.values = new Float64Array(dimension);
    this.vectors = new Float64Array(dimension * dimension);
  }

  decompose(m: Float64Array, at: number): void {
    if (this.dimension === 3) {
      this.rotateToDiagonal(m, at);
      return;
    }
    const { values, vectors } = this;
    const half = (m[at] - m[at + 2]) / 2;
    const off = m[at + 1];
    const radius = Math.sqrt(half * half + off * off);
    values[0] = (m[at] + m[at + 2]) / 2 + radius;
    values[1] = (m[at] + m[at + 2]) / 2 - radius;
    const x = half >= 0 ? half + radius : off;
    const y = half >= 0 ? off : radius - half;
    const length = Math.sqrt(x * x + y * y);
    vectors[0] = vectors[3] = length > 0 ? x / length : 1;
    vectors[1] = length > 0 ? y / length : 0;
    vectors[2] = -vectors[1];
  }

  /** Writes the tensor that has these eigenvectors and the given eigenvalues. */
  compose(out: Float64Array, at: number, values = this.values): void {
    const { dimension, vectors } = this;
    if (dimension === 2) {
      const x = vectors[0];
      const y = vectors[1];
      out[at] = values[0] * x * x + values[1] * y * y;
      out[at + 1] = (values[0] - values[1]) * x * y;
      out[at + 2] = values[0] * y * y + values[1] * x * x;
      return;
    }
    for (let i = 0, place = at; i < 3; i++) {
      for (let j = i; j < 3; j++) {
        let sum = 0;
        for (let k = 0; k < 3; k++) sum += values[k] * vectors[3 * k + i] * vectors[3 * k + j];
        out[place++] = sum;
      }
    }
  }

  largest(): number {
    return Math.max(this.values[0], this.values[1], this.values[this.dimension - 1]);
  }

  /** Jacobi's method, which keeps the small eigenvalues of a very stretched metric. */
  private rotateToDiagonal(m: Float64Array, at: number): void {
    const { matrix: a, vectors, values } = this;
    for (let i = 0, place = at; i < 3; i++) for (let j = i; j < 3; j++) a[3 * i + j] = a[3 * j + i] = m[place++];
    vectors.fill(0);
    vectors[0] = vectors[4] = vectors[8] = 1;
    for (let step = 0, clean = 0; step < 60 && clean < 3; step++) {
      const p = step % 3;
      const q = (p + 1) % 3;
      const r = (p + 2) % 3;
      const off = a[3 * p + q];
      clean++;
      if (!(off * off > 1e-32 * Math.abs(a[4 * p] * a[4 * q]))) continue;
      clean = 0;
      const cotangent = (a[4 * q] - a[4 * p]) / (2 * off);
      const t = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
      const c = 1 / Math.sqrt(t * t + 1);
      const s = t * c;
      a[4 * p] -= t * off;
      a[4 * q] += t * off;
      a[3 * p + q] = a[3 * q + p] = 0;
      const rp = a[3 * r + p];
      a[3 * r + p] = a[3 * p + r] = c * rp - s * a[3 * r + q];
      a[3 * r + q] = a[3 * q + r] = s * rp + c * a[3 * r + q];
      for (let d = 0; d < 3; d++) {
        const v = vectors[3 * p + d];
        vectors[3 * p + d] = c * v - s * vectors[3 * q + d];
        vectors[3 * q + d] = s * v + c * vectors[3 * q + d];
      }
    }
    for (let d = 0; d < 3; d++) values[d] = a[4 * d];
  }
}

const UPPER = Int8Array.of(0, 1, 2, 1, 3, 4, 2, 4, 5);
const [outer, inner] = [new Eigen(3), new Eigen(3)];
const [reduced, roots] = [new Float64Array(6), new Float64Array(3)];

function intersectSolid(a: Float64Array, at: number, b: Float64Array, from: number, slack: number): boolean {
  for (let k = 0; k < 6; k++) reduced[k] = a[at + k] + b[from + k];
  outer.decompose(reduced, 0);
  if (!(outer.largest() > 0)) return false;
  const v = outer.vectors;
  for (let d = 0; d < 3; d++) roots[d] = Math.sqrt(Math.max(outer.values[d], 1e-15 * outer.largest()));
  for (let i = 0; i < 3; i++) {
    for (let j = i; j < 3; j++) {
      let sum = 0;
      for (let p = 0; p < 3; p++)
        for (let q = 0; q < 3; q++) sum += v[3 * i + p] * b[from + UPPER[3 * p + q]] * v[3 * j + q];
      reduced[UPPER[3 * i + j]] = sum / (roots[i] * roots[j]);
    }
  }
  inner.decompose(reduced, 0);
  if (inner.largest() <= 0.5 + slack / 4) return false;
  for (let d = 0; d < 3; d++) inner.values[d] = Math.max(inner.values[d], 1 - inner.values[d]);
  inner.compose(reduced, 0);
  for (let i = 0; i < 3; i++) {
    for (let j = i; j < 3; j++) {
      let sum = 0;
      for (let p = 0; p < 3; p++) {
        for (let q = 0; q < 3; q++)
          sum += v[3 * p + i] * roots[p] * reduced[UPPER[3 * p + q]] * roots[q] * v[3 * q + j];
      }
      a[at + UPPER[3 * i + j]] = sum;
    }
  }
  return true;
}

/**
 * Replaces a tensor of `a` by its intersection with one of `b`, unless that exceeds it nowhere by more than the fraction
 * `slack`, and says whether it did. Both are reduced against their sum, so either may be singular: where b's share of
 * the sum is s, the intersection's is max(s, 1 - s).
 */
export function intersectAt(
  dimension: number,
  a: Float64Array,
  at: number,
  b: Float64Array,
  from: number,
  slack = 0,
): boolean {
  if (dimension === 3) return intersectSolid(a, at, b, from, slack);
  const s11 = a[at] + b[from];
  const s12 = a[at + 1] + b[from + 1];
  const s22 = a[at + 2] + b[from + 2];
  const determinant = s11 * s22 - s12 * s12;
  let high = (b[from] + b[from + 2]) / (s11 + s22);
  let low = high;
  if (determinant > 1e-15 * s11 * s22) {
    const mean = (s11 * b[from + 2] + s22 * b[from] - 2 * s12 * b[from + 1]) / (2 * determinant);
    const radius = Math.sqrt(Math.max(0, mean * mean - determinantAt(2, b, from) / determinant));
    high = mean + radius;
    low = mean - radius;
  }
  if (!(high > 0.5 + slack / 4)) return false;
  const ofA = low >= 0.5 ? 0 : (high * (1 - 2 * low)) / (high - low);
  const ofB = low >= 0.5 ? 1 : ((2 * high - 1) * (1 - low)) / (high - low);
  for (let k = 0; k < 3; k++) a[at + k] = ofA * a[at + k] + ofB * b[from + k];
  return true;
}
