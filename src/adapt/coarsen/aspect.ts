/** A tetrahedron with less volume than this share of a cube on its longest edge is lost in rounding. */
const FLAT = 1e-14;

/**
 * A tetrahedron's longest edge over the diameter of its insphere (equation 1 of Brune, Knepley and Scott): √6 if it is
 * regular, and infinite if it is flat or inverted.
 */
export function aspectRatio(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = xyz[3 * a];
  const y = xyz[3 * a + 1];
  const z = xyz[3 * a + 2];
  const ux = xyz[3 * b] - x;
  const uy = xyz[3 * b + 1] - y;
  const uz = xyz[3 * b + 2] - z;
  const vx = xyz[3 * c] - x;
  const vy = xyz[3 * c + 1] - y;
  const vz = xyz[3 * c + 2] - z;
  const wx = xyz[3 * d] - x;
  const wy = xyz[3 * d + 1] - y;
  const wz = xyz[3 * d + 2] - z;
  const px = vy * wz - vz * wy;
  const py = vz * wx - vx * wz;
  const pz = vx * wy - vy * wx;
  const sixVolumes = ux * px + uy * py + uz * pz;
  if (sixVolumes <= 0) return Infinity;
  const qx = wy * uz - wz * uy;
  const qy = wz * ux - wx * uz;
  const qz = wx * uy - wy * ux;
  const rx = uy * vz - uz * vy;
  const ry = uz * vx - ux * vz;
  const rz = ux * vy - uy * vx;
  const twoAreas =
    Math.sqrt(square(px, py, pz)) +
    Math.sqrt(square(qx, qy, qz)) +
    Math.sqrt(square(rx, ry, rz)) +
    Math.sqrt(square(px + qx + rx, py + qy + ry, pz + qz + rz));
  const longest = Math.sqrt(
    Math.max(
      square(ux, uy, uz),
      square(vx, vy, vz),
      square(wx, wy, wz),
      square(ux - vx, uy - vy, uz - vz),
      square(vx - wx, vy - wy, vz - wz),
      square(wx - ux, wy - uy, wz - uz),
    ),
  );
  return sixVolumes > FLAT * longest * longest * longest ? (longest * twoAreas) / (2 * sixVolumes) : Infinity;
}

function square(x: number, y: number, z: number): number {
  return x * x + y * y + z * z;
}
