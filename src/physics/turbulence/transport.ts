/** What the turbulence models share: the transport of a scalar f, as rho Df/Dt = div(a grad f) + b |grad f|^2 + source. */
import { dot } from '../algebra.js';
import type { Reach } from '../reconstruction.js';
import type { Face, Fixed, Vector } from '../types.js';

export interface Diffusion {
  /** a */
  readonly diffusivity: number;
  /** b */
  readonly gain: number;
}

/** Where a volume is, for a model's source. */
export interface Site {
  /** The distance to the nearest wall. It is never zero. */
  readonly distance: number;
  /** The volume's size, or 0 if its centre is on a wall. */
  readonly size: number;
  /** 1 where turbulence is produced, and 0 in a laminar zone. */
  readonly turbulent: number;
}

/** What the left volume loses, and what the right one gains. */
export interface SideTerms {
  readonly left: number;
  readonly right: number;
}

/**
 * A face's terms in the residuals of its two volumes. Convection is upwind and of first order, less the volume's own
 * value times the mass flux. That changes no steady solution, and keeps the scalar bounded while mass is not yet
 * conserved. |grad f|^2 is summed over the faces by the divergence theorem, so that it too sees only near neighbours.
 * @kernel
 */
export function scalarTransport(
  massFlux: number,
  left: number,
  right: number,
  gradient: Vector,
  { diffusivity, gain }: Diffusion,
  face: Fixed<Face>,
  reach: Fixed<Reach>,
): SideTerms {
  const slope = face.area * dot(gradient, face.normal);
  return {
    left: Math.min(massFlux, 0) * (right - left) - slope * (diffusivity + gain * dot(gradient, reach.left)),
    right: Math.max(massFlux, 0) * (left - right) - slope * (diffusivity - gain * dot(gradient, reach.right)),
  };
}

/**
 * What flow that enters through a boundary adds to its volume's residual.
 * @kernel
 */
export function scalarInflow(massFlux: number, inside: number, outside: number): number {
  return Math.min(massFlux, 0) * (outside - inside);
}

/**
 * What a wall that holds the scalar at `wall` adds to its volume's residual. `offWall` is 1 if the volume's centre is
 * `gap` from the wall, and 0 if it is on it.
 * @kernel
 */
export function scalarAtWall(
  above: number,
  wall: number,
  { diffusivity, gain }: Diffusion,
  area: Fixed<number>,
  gap: Fixed<number>,
  offWall: Fixed<number>,
): number {
  return (area / gap) * (above - wall) * (diffusivity + offWall * gain * Math.max(wall - above, 0));
}

/** How far a scalar may move in one step: by a share of its own size, plus a fixed amount. */
export interface Leeway {
  readonly fall: number;
  readonly rise: number;
  readonly fixed: number;
}

export interface ScalarUpdate {
  readonly value: number;
  readonly share: number;
}

/**
 * The scalar less `step` times its correction, cut short where that is too far. `share` comes in as the least share
 * that the volume's other variables took, and goes out as the least with this one.
 * @kernel
 */
export function correctedScalar(
  value: Fixed<number>,
  correction: Fixed<number>,
  step: Fixed<number>,
  share: Fixed<number>,
  leeway: Fixed<Leeway>,
): ScalarUpdate {
  const room = (correction * value > 0 ? leeway.fall : leeway.rise) * Math.abs(value) + leeway.fixed;
  const own = room / Math.max(room, Math.abs(step * correction));
  return { value: value - own * step * correction, share: Math.min(own, share) };
}

/**
 * A scalar's volume / time step. While its residual is large, the step is kept short of the time in which production
 * would multiply it; a longer one would turn that growth into decay. The extra term vanishes with the residual.
 * @kernel
 */
export function scalarInertia(
  inertia: Fixed<number>,
  residual: Fixed<number>,
  value: Fixed<number>,
  leeway: Fixed<Leeway>,
): number {
  return inertia + Math.abs(residual) / (leeway.fall * Math.abs(value) + leeway.fixed);
}
