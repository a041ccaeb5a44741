import { measureCells } from './measure.js';
import { cellCount, cornerCount, type Mesh } from './mesh.js';
import { polyhedralExtremes } from './polyhedra/extremes.js';
import { meshQuality } from './quality.js';
import { findMeshProblems, structureProblem } from './validate.js';

export interface MeshCheck {
  readonly valid: boolean;
  /** Each kind of fault, with its first place and a remedy. */
  readonly problems: readonly string[];
  readonly dimension: number;
  readonly nodes: number;
  readonly cells: number;
  /** The number of faces of each boundary. */
  readonly boundaries: Readonly<Record<string, number>>;
  /** These two are absent if the mesh is too broken to measure. */
  readonly volume?: number;
  readonly quality?: ReturnType<typeof meshQuality>;
}

/** A mesh's validity, counts and quality. */
export function checkMesh(mesh: Mesh): MeshCheck {
  const problems = findMeshProblems(mesh).map(({ cause, remedy }) => `${cause}. ${remedy}.`);
  const faces = mesh.boundaryNames.map(() => 0);
  for (const boundary of mesh.polyhedra?.right.map((right) => ~right) ?? mesh.faceBoundary)
    if (boundary >= 0) faces[boundary]++;
  return {
    valid: problems.length === 0,
    problems,
    dimension: mesh.dimension,
    nodes: cornerCount(mesh),
    cells: cellCount(mesh),
    boundaries: Object.fromEntries(mesh.boundaryNames.map((name, boundary) => [name, faces[boundary]])),
    ...(!structureProblem(mesh) && {
      volume: measureCells(mesh).volumes.reduce((sum, volume) => sum + volume, 0),
      quality: mesh.polyhedra ? polyhedralExtremes(mesh, mesh.polyhedra) : meshQuality(mesh),
    }),
  };
}
