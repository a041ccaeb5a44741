/** The public entry `shockmesh/mesh`: meshing, adapting and checking, without the solver. */

export { type AdaptOptions, adaptMesh } from '../adapt/adapt-mesh.js';
export { coarsenMesh, type NestingOptions, type Subdivision, subdivideMesh } from '../adapt/nested-meshes.js';
export {
  dualMesh,
  improvePolyhedra,
  mergePolyhedra,
  scorePolyhedra,
  splitPolyhedra,
} from '../adapt/polyhedral/operations.js';
export { type ErrorCode, ShockmeshError } from '../errors.js';
export { readSolid } from '../formats/cad/read.js';
export { type Domain, type GenerateSettings, generateMesh, type MeshFlow } from '../generate/generate.js';
export type { Body, SurfaceDomain } from '../generate/surface/settings.js';
export { generateBasinMesh } from '../generate/tritree/basin.js';
export type { BasinSettings } from '../generate/tritree/basin-settings.js';
export { type TriTreeCell, type TriTreeMesh, triTreeOf } from '../generate/tritree/public.js';
export { generateVolumeMesh, type VolumeFlow } from '../generate/volume.js';
export type { VolumeSettings } from '../generate/volume-settings.js';
export { nacaSection } from '../geometry/naca.js';
export { type Section, sectionFromPoints } from '../geometry/section.js';
export type { Solid } from '../geometry/solid.js';
export { boxSolid } from '../geometry/solids/box.js';
export { revolvedSolid } from '../geometry/solids/revolved.js';
export { wingSolid } from '../geometry/solids/wing.js';
export { checkMesh, type MeshCheck } from '../mesh/check.js';
export type { Mesh } from '../mesh/mesh.js';
export { calibrateWeights } from '../mesh/polyhedra/calibration.js';
export { Shape } from '../mesh/shapes.js';
