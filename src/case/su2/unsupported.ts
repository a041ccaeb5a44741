import { excerpt } from '../../formats/text.js';
import type { Config } from './config.js';

/** Physics that shockmesh lacks: what it is, the keys that ask for it, and the values with which they ask for nothing. */
type Feature = readonly [what: string, keys: string, inert: string];

const FEATURES: readonly Feature[] = [
  ['an adjoint problem', 'MATH_PROBLEM', 'DIRECT'],
  ['a derivative', 'DIRECT_DIFF', 'NONE'],
  ['unsteady flow', 'TIME_DOMAIN TIME_MARCHING', 'NO'],
  ['several zones', 'MULTIZONE', 'NO'],
  ['several zones', 'CONFIG_LIST MARKER_ZONE_INTERFACE MARKER_FLUID_INTERFACE MARKER_CHT_INTERFACE', 'NONE'],
  ['US units', 'SYSTEM_MEASUREMENTS', 'SI'],
  ['a mesh of its own making', 'MESH_FORMAT', 'SU2 CGNS'],
  ['a smoothed mesh', 'SMOOTH_GEOMETRY', '0'],
  ['a moving mesh', 'GRID_MOVEMENT SURFACE_MOVEMENT', 'NONE NO'],
  ['a moving mesh', 'DEFORM_MESH', 'NO'],
  ['a source term', 'GRAVITY_FORCE BODY_FORCE VORTICITY_CONFINEMENT WIND_GUST HEAT_SOURCE', 'NO'],
  ['a source term', 'KIND_STREAMWISE_PERIODIC KIND_VERIFICATION_SOLUTION', 'NONE NO_VERIFICATION_SOLUTION'],
  ['radiation', 'RADIATION_MODEL', 'NONE'],
  ['a separate heat equation', 'WEAKLY_COUPLED_HEAT_EQUATION', 'NO'],
  ['the transport of species', 'KIND_SCALAR_MODEL', 'NONE'],
  ['a transition model', 'KIND_TRANS_MODEL', 'NONE'],
  ['resolved turbulence', 'HYBRID_RANSLES KIND_SGS_MODEL', 'NONE'],
  ['turbulence held fixed upstream', 'TURB_FIXED_VALUES', 'NO'],
  ["an inlet's own turbulence", 'MARKER_INLET_TURBULENT', 'NONE'],
  ['an inlet profile', 'SPECIFIED_INLET_PROFILE', 'NO'],
  ['an engine', 'SUBSONIC_ENGINE', 'NO'],
  ['an engine', 'MARKER_ENGINE_INFLOW MARKER_ENGINE_EXHAUST', 'NONE'],
  ['an actuator disk', 'MARKER_ACTDISK MARKER_ACTDISK_BEM_CG MARKER_ACTDISK_BEM_AXIS', 'NONE'],
  ['a turbomachinery boundary', 'MARKER_TURBOMACHINERY MARKER_MIXINGPLANE_INTERFACE MARKER_SHROUD', 'NONE'],
  ['another kind of boundary', 'MARKER_RIEMANN MARKER_GILES MARKER_NEARFIELD MARKER_INTERNAL MARKER_CUSTOM', 'NONE'],
  ['another kind of boundary', 'MARKER_PYTHON_CUSTOM MARKER_HEATTRANSFER MARKER_SMOLUCHOWSKI_MAXWELL', 'NONE'],
  ['a structure', 'MARKER_CLAMPED MARKER_NORMAL_DISPL MARKER_PRESSURE MARKER_DAMPER MARKER_LOAD', 'NONE'],
  ['a structure', 'MARKER_DISPLACEMENT', 'NONE'],
];

export const FEATURE_KEYS = FEATURES.flatMap(([, keys]) => keys.split(' '));

/** Refuses the first key that asks for physics that shockmesh lacks. */
export function refuseUnsupported(config: Config): void {
  for (const [what, keys, values] of FEATURES) {
    const inert = values.split(' ');
    for (const key of keys.split(' ')) {
      const asking = config.list(key).find((value) => !inert.includes(value.toUpperCase()));
      if (asking === undefined) continue;
      config.refuse(
        key,
        `${excerpt(asking)} asks for ${what}, which is not supported`,
        `To run without it, give ${inert[0]}`,
      );
    }
  }
}
