/**
 * Menter's (1994) shear-stress transport model, with production from the vorticity and without the 2k/3 terms
 * (SST-Vm). The unknowns are k and the logarithm of omega, which is smooth near a wall and cannot go negative
 * (Bassi and others, 2005). Where k is negative, it counts as zero and decays.
 */
import { dot } from '../algebra.js';
import type { Fixed, StateGradient, Vector } from '../types.js';
import { vorticitySquared } from '../viscous.js';
import type { Diffusion, Site } from './transport.js';

const A1 = 0.31;
const BETA_STAR = 0.09;
const KAPPA = 0.41;
const INNER = { sigmaK: 0.85, sigmaOmega: 0.5, beta: 0.075 };
const OUTER = { sigmaK: 1, sigmaOmega: 0.856, beta: 0.0828 };

function gammaOf({ beta, sigmaOmega }: typeof INNER): number {
  return beta / BETA_STAR - (sigmaOmega * KAPPA ** 2) / Math.sqrt(BETA_STAR);
}

function blended(f1: number, inner: number, outer: number): number {
  return outer + f1 * (inner - outer);
}

export interface MenterState {
  readonly k: number;
  readonly logOmega: number;
}

export interface MenterGradient {
  readonly k: Vector;
  readonly logOmega: Vector;
}

export interface MenterBlending {
  readonly f1: number;
  /** F2 times the vorticity, which limits the shear stress. */
  readonly stressLimit: number;
}

/** @kernel */
export function menterBlending(
  { k, logOmega }: MenterState,
  density: number,
  viscosity: number,
  gradient: StateGradient,
  slopes: MenterGradient,
  distance: Fixed<number>,
  leastVorticity: Fixed<number>,
): MenterBlending {
  const omega = Math.exp(logOmega);
  const energy = Math.max(k, 1e-30);
  const length = Math.sqrt(energy) / (BETA_STAR * omega * distance);
  const sublayer = (500 * viscosity) / (density * omega * distance ** 2);
  const crossDiffusion = Math.max(dot(slopes.k, slopes.logOmega), 1e-20 * energy);
  const first = Math.min(Math.max(length, sublayer), (2 * energy) / (crossDiffusion * distance ** 2), 4);
  const second = Math.min(Math.max(2 * length, sublayer), 10);
  const vorticity = Math.sqrt(vorticitySquared(gradient) + leastVorticity ** 2);
  return { f1: Math.tanh(first ** 4), stressLimit: vorticity * Math.tanh(second ** 2) };
}

function eddyViscosity({ k, logOmega }: MenterState, density: number, { stressLimit }: MenterBlending): number {
  // A maximum with its corner rounded: Bradshaw's limit is nearly met through the whole logarithmic layer.
  const [a, b] = [A1 * Math.exp(logOmega), stressLimit];
  const larger = 0.5 * (a + b + Math.sqrt((a - b) ** 2 + 1e-6 * a * b));
  return (density * A1 * Math.max(k, 0)) / larger;
}

export interface MenterMixing {
  readonly eddy: number;
  readonly k: Diffusion;
  readonly logOmega: Diffusion;
}

/** @kernel */
export function menterMixing(
  state: MenterState,
  density: number,
  viscosity: number,
  blending: MenterBlending,
): MenterMixing {
  const eddy = eddyViscosity(state, density, blending);
  const ofOmega = viscosity + blended(blending.f1, INNER.sigmaOmega, OUTER.sigmaOmega) * eddy;
  return {
    eddy,
    k: { diffusivity: viscosity + blended(blending.f1, INNER.sigmaK, OUTER.sigmaK) * eddy, gain: 0 },
    logOmega: { diffusivity: ofOmega, gain: ofOmega },
  };
}

export interface Ambient {
  readonly k: number;
  readonly omega: number;
}

/**
 * Production less destruction, times the volume's size. Destruction spares the ambient turbulence (Spalart and Rumsey,
 * 2007), which would otherwise decay on its way in, by an amount that depends on the mesh and on the far field.
 * @kernel
 */
export function menterSource(
  state: MenterState,
  density: number,
  gradient: StateGradient,
  slopes: MenterGradient,
  blending: MenterBlending,
  { size, turbulent }: Fixed<Site>,
  ambient: Fixed<Ambient>,
): MenterState {
  const { f1 } = blending;
  const omega = Math.exp(state.logOmega);
  const shear = vorticitySquared(gradient);
  const dissipation = BETA_STAR * density * omega * state.k;
  const production = Math.min(eddyViscosity(state, density, blending) * shear, 20 * Math.max(dissipation, 0));
  const crossDiffusion = 2 * (1 - f1) * OUTER.sigmaOmega * dot(slopes.k, slopes.logOmega);
  const growth = (blended(f1, gammaOf(INNER), gammaOf(OUTER)) * shear + crossDiffusion) / omega;
  return {
    k: size * (turbulent * production - dissipation + BETA_STAR * density * ambient.omega * ambient.k),
    logOmega: size * density * (growth - blended(f1, INNER.beta, OUTER.beta) * (omega - ambient.omega ** 2 / omega)),
  };
}

/**
 * The logarithm of omega's exact solution in the viscous sublayer, at `distance` from the wall, times `factor`.
 * Menter's wall value is ten times that at the first point off the wall.
 * @kernel
 */
export function sublayerLogOmega(
  density: number,
  viscosity: number,
  distance: Fixed<number>,
  factor: Fixed<number>,
): number {
  return Math.log((factor * 6 * viscosity) / (density * INNER.beta * distance ** 2));
}
