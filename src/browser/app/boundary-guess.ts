/** What each boundary of a mesh is likely to be, for the user to confirm or change. */
import { measureFace } from '../../mesh/measure.js';
import { cornersOf, cornersOn, type Mesh } from '../../mesh/mesh.js';
import { boundsOf, diagonal } from '../../report/walls.js';

export type BoundaryKind = 'wall' | 'slip' | 'symmetry' | 'farfield' | 'inflow' | 'outflow' | 'periodic';

export interface BoundaryGuess {
  readonly name: string;
  readonly kind: BoundaryKind;
  readonly from: 'name' | 'place';
  readonly faces: number;
  /** The least and the greatest of each coordinate. */
  readonly bounds: readonly (readonly [number, number])[];
}

/** The first that fits counts, so that "inlet_wall" is a wall. */
const NAMES: readonly [RegExp, BoundaryKind][] = [
  [/sym|mirror/, 'symmetry'],
  [/(?<!no.?)slip/, 'slip'],
  [/wall|no.?slip|foil|wing|body|blade|plate|cylinder|flap|slat|fuselage/, 'wall'],
  [/periodic|cyclic/, 'periodic'],
  [/far|free.?stream/, 'farfield'],
  [/in.?(let|flow)/, 'inflow'],
  [/out.?(let|flow)|exit/, 'outflow'],
];

function kindByName(name: string, isFlat: boolean): BoundaryKind | undefined {
  const [first, second] = NAMES.filter(([pattern]) => pattern.test(name.toLowerCase())).map(([, kind]) => kind);
  // A body that shares its boundary with its plane of symmetry still bears forces.
  return first === 'symmetry' && second === 'wall' && !isFlat ? second : first;
}

/** Each boundary's number of faces, and its mean outward normal, whose length is 1 if it is flat and 0 if it is closed. */
function measureBoundaries(mesh: Mesh): { faces: number; normal: number[] }[] {
  const sums = mesh.boundaryNames.map(() => ({ faces: 0, area: 0, vector: [0, 0, 0] }));
  const measured = new Float64Array(6);
  mesh.faceBoundary.forEach((boundary, face) => {
    const corners = cornersOf(mesh.faces, face);
    measureFace(mesh, corners, corners.length, measured);
    const sum = sums[boundary];
    sum.faces++;
    sum.area += Math.hypot(measured[0], measured[1], measured[2]);
    for (let d = 0; d < 3; d++) sum.vector[d] += measured[d];
  });
  return sums.map(({ faces, area, vector }) => ({ faces, normal: vector.map((part) => part / area) }));
}

/**
 * A name decides where it is plain. Otherwise a small boundary clear of the domain's ends is a body, a flat one that a
 * body stands on is a plane of symmetry, and the rest is far field. With no body, the domain is a duct along x.
 */
export function guessBoundaries(mesh: Mesh): BoundaryGuess[] {
  const domain = boundsOf(mesh, mesh.faces.nodes);
  const [along] = domain;
  const margin = 1e-6 * along.size;
  const linked = new Set(mesh.periodic?.flatMap(({ boundary, source }) => [boundary, source]));
  const parts = measureBoundaries(mesh).map((measures, boundary) => {
    const name = mesh.boundaryNames[boundary];
    const nodes = cornersOn(mesh, [boundary]);
    const bounds = boundsOf(mesh, nodes);
    const isFlat = Math.hypot(...measures.normal) > 1 - 1e-9;
    const named = linked.has(name) ? 'periodic' : kindByName(name, isFlat);
    const isClear = bounds[0].low > along.low + margin && bounds[0].high < along.high - margin;
    const isBody = isClear && diagonal(bounds) < 0.4 * diagonal(domain) && (named ?? 'wall') === 'wall';
    return { ...measures, name, nodes, bounds, named, isFlat, isBody };
  });
  const bodies = parts.filter(({ isBody }) => isBody);
  const onBodies = new Set(bodies.flatMap(({ nodes }) => [...nodes]));
  const byPlace = ({ isBody, isFlat, nodes, normal }: (typeof parts)[number]): BoundaryKind => {
    if (isBody) return 'wall';
    if (bodies.length > 0) return isFlat && nodes.some((node) => onBodies.has(node)) ? 'symmetry' : 'farfield';
    if (Math.abs(normal[0]) > 0.9) return normal[0] < 0 ? 'inflow' : 'outflow';
    return 'wall';
  };
  return parts.map((part) => ({
    name: part.name,
    kind: part.named ?? byPlace(part),
    from: part.named ? 'name' : 'place',
    faces: part.faces,
    bounds: part.bounds.map(({ low, high }) => [low, high] as const),
  }));
}
