/** Meshes that follow moving shocks. */
import { cornersOf, nodePoint } from '../src/mesh/mesh.js';
import { shapes } from '../src/mesh/shapes.js';
import { adaptedMachTen, blast, diffractionCase, drifts, followed } from '../test/support/followed-flows.js';
import { worstQualities } from '../test/support/refined-meshes.js';
import { leastOf } from '../test/support/time-studies.js';
import { atLeast, atMost, between, GOAL, within } from './checks.js';

const SPEARES = 'Speares and Berzins 1997';
const SCHEMES = [
  [{ volumes: 'cell', flux: 'hllc' }, 'hancock'],
  [{ volumes: 'vertex' }, 'runge-kutta'],
];

async function conservation() {
  const checks = [];
  for (const [box, end, adapt] of [
    [{ cells: [8, 8] }, 1.4, { levels: 3, layers: 2, threshold: 0.15 }],
    [{ cells: [12, 2, 2], max: [3, 0.5, 0.5] }, 3.8, { levels: 2, layers: 1, threshold: 0.25 }],
  ]) {
    for (const [scheme, method] of SCHEMES) {
      const { mass, energy, result } = await drifts({
        ...blast([], scheme, { end, method }, adapt),
        geometry: { box },
      });
      const name = `${box.cells.length}D, ${scheme.volumes} volumes`;
      checks.push(
        atLeast(`${name}: adaptations`, GOAL, 100, result.adaptations),
        atMost(`${name}: change of mass`, GOAL, 1e-12, mass),
        atMost(`${name}: change of energy`, GOAL, 1e-12, energy),
      );
    }
  }
  return checks;
}

async function machTen() {
  const checks = [];
  for (const [scheme, method] of SCHEMES) {
    const { after, incident } = await adaptedMachTen([32, 22], scheme, method, {});
    checks.push(
      atLeast(`${scheme.volumes} volumes: least density or pressure`, GOAL, 1e-12, leastOf(after)),
      within(`${scheme.volumes} volumes: x of the incident shock`, 'exact', 2, 0.01, incident),
    );
  }
  return checks;
}

/** The paper has 14.08 for what is 14.088. */
function quality() {
  return [1, 2, 3, 4, 5, 6].flatMap((levels) => {
    const { regular, closing, depth } = worstQualities(levels, 8);
    return [
      between(`depth ${depth}: worst regular tetrahedron`, SPEARES, 14.08, [0, 14.09], regular),
      atMost(`depth ${depth}: worst green tetrahedron`, SPEARES, 53.4, closing),
    ];
  });
}

/**
 * The centre of rotation in a plane of nodes, as the paper reads it from arrows: where the velocity in the plane vanishes.
 * Of several such points beyond the duct's lip, it is the one with the lowest pressure.
 */
function vortexCentre({ mesh, nodeStates }, z) {
  let best = { pressure: Infinity, at: [Number.NaN, Number.NaN] };
  mesh.cells.shapes.forEach((code, cell) => {
    for (const side of shapes[code].sides) {
      const nodes = side.map((k) => cornersOf(mesh.cells, cell)[k]);
      const points = nodes.map((node) => nodePoint(mesh, node));
      if (points.some((point) => Math.abs(point[2] - z) > 1e-9 || point[0] < 0.2 || point[1] < 0.2)) continue;
      const states = nodes.map((node) => nodeStates.subarray(5 * node, 5 * node + 5));
      const areas = states.map((_, k) => {
        const [a, b] = [states[(k + 1) % 3], states[(k + 2) % 3]];
        return a[1] * b[2] - a[2] * b[1];
      });
      const weights = areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
      const mean = (rows, column) => weights.reduce((sum, weight, k) => sum + weight * rows[k][column], 0);
      if (weights.every((weight) => weight >= 0) && mean(states, 4) < best.pressure)
        best = { pressure: mean(states, 4), at: [mean(points, 0), mean(points, 1)] };
    }
  });
  return best.at;
}

/** The example has the paper's limiter. The default damps far less, and its vortex goes 0.02 m farther, as on finer meshes. */
async function vortex() {
  const { saved } = await followed(diffractionCase(1.7, 0.528e-3, { levels: 2 }));
  return [
    [0.2, 0.239, 0.247],
    [0.1, 0.224, 0.249],
    [0, 0.225, 0.245],
  ].map(([z, x, y]) => {
    const at = vortexCentre(saved, z);
    const name = `z = ${z}: the centre (${at.map((own) => own.toFixed(3)).join(', ')}) from (${x}, ${y}), m`;
    return atMost(name, SPEARES, 0.015, Math.hypot(at[0] - x, at[1] - y));
  });
}

async function machThree() {
  const { result } = await followed(diffractionCase(3, 0.143e-3, { levels: 3 }), { threads: 2 });
  const uniform = 5184 * 8 ** 3;
  return [
    atMost(`the most cells, ${result.peakCells}, over the uniform mesh's`, GOAL, 0.15, result.peakCells / uniform),
  ];
}

export const transient = [
  { name: 'transient-conservation', run: conservation },
  { name: 'transient-mach-10', run: machTen },
  { name: 'transient-quality', run: quality },
  { name: 'transient-vortex', run: vortex },
  { name: 'transient-mach-3', run: machThree },
];
