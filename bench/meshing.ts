/** 2D meshing beside Gmsh, and bare Delaunay triangulation beside delaunator. */
import { writeFileSync } from 'node:fs';
import Delaunator from 'delaunator';
import { discretiseBoundary } from '../src/generate/boundary.js';
import { planMesh } from '../src/generate/plan.js';
import { FAR_GROWTH } from '../src/generate/sizing.js';
import { insertionOrder } from '../src/generate/tetra/insertion-order.js';
import { Triangulation } from '../src/generate/triangulation.js';
import { nacaSection } from '../src/geometry/naca.js';
import { distance } from '../src/geometry/predicates.js';
import { seededRandom } from '../test/support/meshes.js';
import { isInstalled, runProcess, runShockmesh, scratch } from './process.js';
import { printTable } from './table.js';
import { medianInTurn, timed } from './timing.js';

const FARFIELD = 100;

/** Gmsh's default algorithm, and its fastest. */
const GMSH_ALGORITHMS = { 'Frontal-Delaunay': 6, Delaunay: 5 };

/** Points of the wall that Gmsh measures distances from. More would slow it, and barely change its sizes. */
const GMSH_SAMPLES = 500;

/** Our section and far field for Gmsh. Its sizes follow our rule, but from one size on the whole wall. */
function gmshGeometry(settings) {
  const domain = { sections: [nacaSection('naca0012')], farfield: FARFIELD };
  const { region, resolution } = planMesh(domain, settings, { alpha: 0 });
  const { outline } = region.borders[0];
  const perimeter = outline.reduce((sum, point, k) => sum + distance(point, outline.at(k - 1)), 0);
  const edges = discretiseBoundary(region, resolution)[0].edges.length;
  const [size, { slope }, n] = [perimeter / edges, resolution, outline.length];
  const near = `${size} + ${slope} * F1`;
  const far = `${slope} + ${FAR_GROWTH} * (${near} - ${slope})`;
  const points = [...outline, [0.5, 0], [0.5 + FARFIELD, 0], [0.5 - FARFIELD, 0]];
  return `${points.map(([x, y], k) => `Point(${k + 1}) = {${x}, ${y}, 0};`).join('\n')}
    Spline(1) = {1:${n}, 1}; Circle(2) = {${n + 2}, ${n + 1}, ${n + 3}}; Circle(3) = {${n + 3}, ${n + 1}, ${n + 2}};
    Curve Loop(1) = {2, 3}; Curve Loop(2) = {1}; Plane Surface(1) = {1, 2};
    Physical Curve("airfoil") = {1}; Physical Curve("farfield") = {2, 3}; Physical Surface("flow") = {1};
    Field[1] = Distance; Field[1].CurvesList = {1}; Field[1].NumPointsPerCurve = ${GMSH_SAMPLES};
    Field[2] = MathEval; Field[2].F = "Max(${near}, ${far})"; Background Field = 2;
    Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeFromPoints = 0;\n`;
}

/** The NACA 0012 in about a million triangles, each mesher as a whole process that writes an SU2 file. */
export function benchMeshing({ quick, repeats }) {
  const settingsAt = (fineness) => {
    const scale = quick ? fineness / 4 : fineness;
    return { surfacePoints: Math.round(3000 * scale), growth: 1 + 0.0133 / scale };
  };
  // The stretched mesher packs more points near the wall, so it reaches the same count from coarser settings.
  const ours = Object.entries({ frontal: 1, delaunay: 1, stretched: 0.77 }).map(([method, fineness]) => () => {
    const geometry = { airfoil: 'naca0012', farfield: FARFIELD };
    const setup = { geometry, flow: { mach: 0.5 }, generate: { method, ...settingsAt(fineness) } };
    writeFileSync(scratch('mesh.json'), JSON.stringify(setup));
    const run = runShockmesh('mesh', 'mesh.json', '--json', '-o', 'mesh.su2');
    return { ...run, mesher: `shockmesh, ${method}`, triangles: JSON.parse(run.stdout).cells };
  });
  writeFileSync(scratch('mesh.geo'), gmshGeometry(settingsAt(1)));
  const theirs = Object.entries(isInstalled('gmsh') ? GMSH_ALGORITHMS : {}).map(([name, number]) => () => {
    const run = runProcess(['gmsh', 'mesh.geo', '-2', '-string', `Mesh.Algorithm = ${number};`, '-o', 'mesh.su2']);
    return { ...run, mesher: `Gmsh, ${name}`, triangles: Number(/Writing (\d+) elements/.exec(run.stdout)[1]) };
  });
  const runs = medianInTurn([...theirs, ...ours], repeats);
  const rateOf = ({ triangles, seconds }) => triangles / seconds;
  const fastest = theirs.length > 0 ? Math.max(...runs.slice(0, theirs.length).map(rateOf)) : NaN;
  printTable(
    'Meshing the NACA 0012, as whole processes',
    runs.map((run) => ({
      mesher: run.mesher,
      triangles: run.triangles,
      seconds: run.seconds,
      "triangles per second, over Gmsh's best": rateOf(run) / fastest,
      'peak MiB': run.mebibytes,
      runs: run.turns,
    })),
  );
}

/** The time includes sorting the points, as delaunator's does. */
function triangulate(xy) {
  const count = xy.length / 2;
  const xyz = new Float64Array(3 * count);
  for (let k = 0; k < 2 * count; k++) xyz[k + (k >> 1)] = xy[k];
  const mesh = new Triangulation(0.5, 0.5, 1);
  for (const point of insertionOrder(xyz, count)) mesh.insert(xy[2 * point], xy[2 * point + 1], mesh.nodes - 1);
  return mesh;
}

/** Half a million points, and so a million triangles. A lattice's circles tie, which calls for exact arithmetic. */
export function benchDelaunay({ quick, repeats }) {
  const edge = quick ? 200 : 708;
  const lattice = (_, k) => (Math.floor(k / 2 / edge ** (k % 2)) % edge) / edge;
  const rows = Object.entries({ random: seededRandom(1), lattice }).map(([kind, coordinate]) => {
    const xy = new Float64Array(2 * edge ** 2).map(coordinate);
    const works = [() => triangulate(xy).triangles, () => new Delaunator(xy).triangles.length / 3];
    const [ours, theirs] = medianInTurn(
      works.map((work) => () => timed(work)),
      repeats,
    );
    return {
      points: kind,
      triangles: ours.result,
      seconds: ours.seconds,
      "delaunator's seconds": theirs.seconds,
      "time over delaunator's": ours.seconds / theirs.seconds,
    };
  });
  printTable(`Delaunay triangulation of ${edge ** 2} points`, rows);
}
