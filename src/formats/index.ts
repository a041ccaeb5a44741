export type { Field, Mesh } from '../mesh/mesh.js';
export { readAirfoil } from './airfoil.js';
export type { MeshData } from './context.js';
export { type DepthGrid, type DepthOptions, readDepthGrid } from './depth-grid.js';
export { type ReadFile, type ReadOptions, readFields, readMesh, readMeshFiles } from './read.js';
export { type OutputFile, type WriteOptions, writeMesh, writeMeshFiles } from './write.js';
