/** The mesh of an annular cascade: a structured block cut into tetrahedra, as in Connell and Holmes (1994), section VIII. */
import type { Ridge } from '../geometry/patch.js';
import { type Elements, type Mesh, makeElements, nodeCount, type SurfaceGeometry } from '../mesh/mesh.js';
import { Shape } from '../mesh/shapes.js';
import { sideNodes, topologyOf } from '../mesh/topology.js';
import { latticeCells } from './box.js';
import {
  type Cascade,
  crossSection,
  cylinder,
  halfPitchOf,
  halfThicknessAt,
  type Level,
  passageSide,
  patchOf,
  ridgeOf,
} from './cascade-shape.js';

/** The nodes run along the axis first, then outwards, then round. A chord of duct lies before the blade and behind it. */
function blockOf(cascade: Cascade): Pick<Mesh, 'coordinates' | 'cells'> {
  const { cells: n, hubRadius, span } = cascade;
  const coordinates = new Float64Array(3 * (3 * n + 1) * (n + 1) ** 2);
  for (let node = 0; 3 * node < coordinates.length; node++) {
    const [i, j, k] = placeOf(node, n);
    const [x, radius] = [i / n - 1, hubRadius + (span * j) / n];
    const angle = ((2 * k) / n - 1) * (halfPitchOf(cascade) - Math.max(0, halfThicknessAt(cascade, x)) / radius);
    coordinates.set([x, radius * Math.cos(angle), radius * Math.sin(angle)], 3 * node);
  }
  return { coordinates, cells: latticeCells([3 * n, n, n], 'simplex') };
}

function placeOf(node: number, n: number): number[] {
  const line = Math.floor(node / (3 * n + 1));
  return [node % (3 * n + 1), line % (n + 1), Math.floor(line / (n + 1))];
}

/** A smooth part of the boundary, which `holds` the nodes at some places in the block. */
interface Sheet {
  readonly name: string;
  readonly level: Level;
  holds(place: readonly number[]): boolean;
}

/** A face belongs to the first sheet that holds all its corners. */
function sheetsOf(cascade: Cascade): Sheet[] {
  const { cells: n, hubRadius, span } = cascade;
  const sides = (name: string, sign: number, level: number): Sheet[] => [
    {
      name: 'blade',
      level: passageSide(cascade, sign, true),
      holds: ([i, , k]) => k === level && i >= n && i <= 2 * n,
    },
    { name, level: passageSide(cascade, sign, false), holds: ([, , k]) => k === level },
  ];
  return [
    { name: 'inlet', level: crossSection(-1), holds: ([i]) => i === 0 },
    { name: 'outlet', level: crossSection(2), holds: ([i]) => i === 3 * n },
    { name: 'hub', level: cylinder(hubRadius), holds: ([, j]) => j === 0 },
    { name: 'casing', level: cylinder(hubRadius + span), holds: ([, j]) => j === n },
    ...sides('below', -1, 0),
    ...sides('above', 1, n),
  ];
}

/** There is a ridge wherever two triangles of different sheets meet. */
function surfaceOf(
  sheets: readonly Sheet[],
  { nodes }: Elements,
  facePatch: Int32Array,
  count: number,
): SurfaceGeometry {
  const next = (k: number): number => nodes[k % 3 === 2 ? k - 2 : k + 1];
  const patchAlong = new Map<number, number>();
  for (let k = 0; k < nodes.length; k++) patchAlong.set(nodes[k] * count + next(k), facePatch[Math.floor(k / 3)]);
  const ridges: Ridge[] = [];
  const numbers = new Map<string, number>();
  const sideRidge = nodes.map((node, k) => {
    const both = [facePatch[Math.floor(k / 3)], patchAlong.get(next(k) * count + node) as number].sort((a, b) => a - b);
    if (both[0] === both[1]) return -1;
    if (!numbers.has(`${both}`))
      numbers.set(`${both}`, ridges.push(ridgeOf(sheets[both[0]].level, sheets[both[1]].level)) - 1);
    return numbers.get(`${both}`) as number;
  });
  return { patches: sheets.map(({ level }) => patchOf(level)), ridges, facePatch, sideRidge };
}

/** Its boundaries are inlet, outlet, hub, casing and blade, and the periodic sides below and above. */
export function cascadeMesh(cascade: Cascade): Mesh {
  const open: Mesh = {
    dimension: 3,
    ...blockOf(cascade),
    faces: makeElements([], []),
    faceBoundary: new Int32Array(),
    boundaryNames: [],
  };
  const triangles = topologyOf(open).bare.map((side) => [...sideNodes(open.cells, side)]);
  const sheets = sheetsOf(cascade);
  const facePatch = Int32Array.from(triangles, (corners) =>
    sheets.findIndex(({ holds }) => corners.every((node) => holds(placeOf(node, cascade.cells)))),
  );
  const faces = makeElements(new Uint8Array(triangles.length).fill(Shape.triangle), triangles.flat());
  const boundaryNames = [...new Set(sheets.map(({ name }) => name))];
  return {
    ...open,
    faces,
    faceBoundary: facePatch.map((patch) => boundaryNames.indexOf(sheets[patch].name)),
    boundaryNames,
    surface: surfaceOf(sheets, faces, facePatch, nodeCount(open)),
  };
}
