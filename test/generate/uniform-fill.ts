import { discretiseBoundary } from '../../src/generate/boundary.js';
import { surveyDomain } from '../../src/generate/domain.js';
import { Draft } from '../../src/generate/draft.js';
import { fillFrontally } from '../../src/generate/frontal-fill.js';
import { Placement } from '../../src/generate/placement.js';
import { circle } from '../../src/geometry/circle.js';

/** A disc filled frontally at one size and not smoothed: the case for which Müller (1993) proves his bounds. */
export function uniformDisc(surfacePoints) {
  const region = surveyDomain({ sections: [], farfield: { name: 'rim', curves: [circle([0, 0], 1)] } });
  const draft = new Draft(discretiseBoundary(region, { surfacePoints, slope: 0.1, gapCells: 1 }));
  const size = draft.edgeSizes(draft.loops)[0].value;
  draft.fillLoops(draft.loops, (mesh) => fillFrontally(new Placement(mesh, () => size)));
  return draft.toMesh();
}
