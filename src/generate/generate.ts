import type { Mesh } from '../mesh/mesh.js';
import { discretiseBoundary } from './boundary.js';
import { insertCircumcentres } from './delaunay.js';
import { type Domain, surveyDomain } from './domain.js';
import { Draft } from './draft.js';
import { Placement } from './placement.js';
import { type GenerateSettings, generateSchema } from './settings.js';
import { sizeField } from './sizing.js';
import { smoothMesh } from './smooth.js';

export type { Domain, GenerateSettings };

/** Meshes a domain. Its boundaries are named after the sections, and `farfield`. */
export function generateMesh(domain: Domain, settings: GenerateSettings): Mesh {
  const { surfacePoints, growth } = generateSchema.parse(settings);
  const slope = growth ? growth - 1 : Math.min(0.3, 0.12 * Math.sqrt(256 / surfacePoints));
  const region = surveyDomain(domain);
  const draft = new Draft(discretiseBoundary(region, { surfacePoints, slope, gapCells: 5 }));
  const sizeAt = sizeField(draft.edgeSizes(draft.loops), slope, region.chord, 0.03);
  draft.fillLoops(draft.loops, (mesh) => {
    const first = mesh.nodes;
    insertCircumcentres(new Placement(mesh, sizeAt), 0.78, 1.5);
    smoothMesh(mesh, first, 5);
    return undefined;
  });
  return draft.toMesh();
}
