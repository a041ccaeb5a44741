/** The geometry of a face with any number of corners (Wright and Turnock 1999, section 4.5.1). */

/** Where `measureLoop` puts a face's area vector, its centroid, and the mean of its corners. */
export const [AREA, CENTRE, HUB, FACE_MEASURES] = [0, 3, 6, 9];

/**
 * Measures an edge in 2D, or in 3D the fan of triangles about the mean of the corners. The area is the sum of their
 * vectors, which depends on the rim alone, so that a cell is closed however its faces are warped.
 */
export function measureLoop(x: ArrayLike<number>, nodes: ArrayLike<number>, out: Float64Array): void {
  const count = nodes.length;
  out.fill(0, 0, FACE_MEASURES);
  if (count === 2) {
    const [a, b] = [2 * nodes[0], 2 * nodes[1]];
    out[AREA] = x[b + 1] - x[a + 1];
    out[AREA + 1] = x[a] - x[b];
    for (let d = 0; d < 2; d++) out[CENTRE + d] = out[HUB + d] = (x[a + d] + x[b + d]) / 2;
    return;
  }
  for (let k = 0; k < count; k++) for (let d = 0; d < 3; d++) out[HUB + d] += x[3 * nodes[k] + d];
  for (let d = 0; d < 3; d++) out[HUB + d] /= count;
  let total = 0;
  // The second round weights each triangle by its area along the face's normal, which the first has found.
  for (let round = 0; round < 2; round++) {
    for (let k = 0, a = 3 * nodes[count - 1]; k < count; a = 3 * nodes[k++]) {
      const b = 3 * nodes[k];
      const ax = x[a] - out[HUB];
      const ay = x[a + 1] - out[HUB + 1];
      const az = x[a + 2] - out[HUB + 2];
      const bx = x[b] - out[HUB];
      const by = x[b + 1] - out[HUB + 1];
      const bz = x[b + 2] - out[HUB + 2];
      const nx = (ay * bz - az * by) / 2;
      const ny = (az * bx - ax * bz) / 2;
      const nz = (ax * by - ay * bx) / 2;
      if (round === 0) {
        out[AREA] += nx;
        out[AREA + 1] += ny;
        out[AREA + 2] += nz;
        continue;
      }
      const weight = nx * out[AREA] + ny * out[AREA + 1] + nz * out[AREA + 2];
      total += weight;
      out[CENTRE] += weight * (ax + bx);
      out[CENTRE + 1] += weight * (ay + by);
      out[CENTRE + 2] += weight * (az + bz);
    }
  }
  for (let d = 0; d < 3; d++) out[CENTRE + d] = out[HUB + d] + (total > 0 ? out[CENTRE + d] / (3 * total) : 0);
}

export type Step = readonly [from: number, to: number];

export const stepsOf = (loop: readonly number[]): Step[] => loop.map((node, k) => [node, loop[(k + 1) % loop.length]]);

/** One number for an edge from one node to another. Nodes number fewer than 2^26. */
export const stepKey = (from: number, to: number): number => from * 2 ** 26 + to;

export const edgeKey = (a: number, b: number): number => stepKey(Math.min(a, b), Math.max(a, b));

/** The loop that takes each of the steps once, if there is one that never meets itself. */
export function loopThrough(steps: readonly Step[]): number[] | undefined {
  const next = new Map(steps);
  if (steps.length < 3 || next.size < steps.length) return undefined;
  const loop = [steps[0][0]];
  for (let node = next.get(loop[0]); node !== loop[0]; node = next.get(node)) {
    if (node === undefined || loop.length === steps.length) return undefined;
    loop.push(node);
  }
  return loop.length === steps.length ? loop : undefined;
}

/** The one face that has the same rim as some faces together, if they have a single rim. In 2D, faces are edges. */
export function spanningFace(faces: readonly (readonly number[])[]): number[] | undefined {
  if (faces[0]?.length === 2) {
    const loose = (end: number): number[] =>
      faces.map((edge) => edge[end]).filter((node) => !faces.some((edge) => edge[1 - end] === node));
    const ends = [...loose(0), ...loose(1)];
    return ends.length === 2 ? ends : undefined;
  }
  const rim = new Map<number, Step>();
  for (const step of faces.flatMap(stepsOf))
    if (!rim.delete(stepKey(step[1], step[0]))) rim.set(stepKey(...step), step);
  return loopThrough([...rim.values()]);
}
