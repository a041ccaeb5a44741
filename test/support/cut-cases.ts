/** The cases of De Zeeuw and Powell (1993) that are given by an outline. */
import { generateMesh } from '../../src/generate/generate.js';
import { sectionFromPieces } from '../../src/geometry/outline.js';
import { measurePolyhedra } from '../../src/mesh/polyhedra/values.js';

const SLOPE = Math.tan(Math.PI / 12);

/** The pressure ratio of the oblique shock on a 15 degree ramp at Mach 2. */
export const RAMP_PRESSURE = 2.195;

function rampOutline(foot) {
  const top = 0.5 * SLOPE;
  return {
    floor: [
      [0, 0],
      [foot, 0],
      [foot + 0.5, top],
      [3, top],
    ],
    outlet: [
      [3, top],
      [3, 1],
    ],
    roof: [
      [3, 1],
      [0, 1],
    ],
    inlet: [
      [0, 1],
      [0, 0],
    ],
  };
}

const meshOf = (outline, generate) =>
  generateMesh({ sections: [], farfield: sectionFromPieces(outline, 'outline') }, generate);

/** The channel, with its ramp moved along until its middle passes just under a node, and so leaves a speck of a cell. */
export function rampWithSpeck(surfacePoints) {
  const generate = { method: 'cartesian', surfacePoints };
  const { coordinates: xy, faces } = meshOf(rampOutline(0.5), generate);
  const onWall = new Set(faces.nodes);
  const remoteness = (node) =>
    onWall.has(node) ? Infinity : Math.hypot(xy[2 * node] - 0.8, xy[2 * node + 1] - 0.3 * SLOPE);
  const node = [...Array(xy.length / 2).keys()].reduce((best, own) =>
    remoteness(own) < remoteness(best) ? own : best,
  );
  const foot = xy[2 * node] - (xy[2 * node + 1] - 0.003 / surfacePoints) / SLOPE;
  const outline = rampOutline(foot);
  return { setup: { geometry: { outline }, generate, flow: { mach: 2 } }, mesh: meshOf(outline, generate), foot };
}

/** The polygon that is smallest beside a neighbour, that ratio of areas, and its neighbours. */
export function speckOf(mesh) {
  const { volumes } = measurePolyhedra(mesh);
  const { left, right } = mesh.polyhedra;
  const pairs = [...right.keys()].flatMap((k) =>
    right[k] < 0
      ? []
      : [
          [left[k], right[k]],
          [right[k], left[k]],
        ],
  );
  const ratioOf = ([own, other]) => volumes[own] / volumes[other];
  const least = pairs.reduce((best, pair) => (ratioOf(pair) < ratioOf(best) ? pair : best));
  return {
    cells: [least[0], ...pairs.filter(([own]) => own === least[0]).map(([, other]) => other)],
    ratio: ratioOf(least),
  };
}

/** Two ellipses of half axes 60 by 15 and 35 by 25 mm, carried on straight for 16 mm, at Mach 8.15 and 30 degrees. */
export function doubleEllipse() {
  const joint = -Math.sqrt((0.025 ** 2 - 0.015 ** 2) / ((0.025 / 0.035) ** 2 - (0.015 / 0.06) ** 2));
  const arc = (a, b, from, to, count) =>
    Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count).map((t) => [
      a * Math.cos(t),
      b * Math.sin(t),
    ]);
  const outline = {
    back: [
      [0.016, 0.025],
      [0, 0.025],
    ],
    canopy: arc(0.035, 0.025, Math.PI / 2, Math.acos(joint / 0.035), 20),
    nose: arc(0.06, 0.015, Math.acos(joint / 0.06), 1.5 * Math.PI, 80),
    belly: [
      [0, -0.015],
      [0.016, -0.015],
    ],
    outlet: [
      [0.016, -0.015],
      [0.016, -0.05],
    ],
    farfield: [
      [0.016, -0.05],
      [-0.08, -0.05],
      [-0.08, 0.07],
      [0.016, 0.07],
      [0.016, 0.025],
    ],
  };
  return {
    geometry: { outline },
    generate: { method: 'cartesian' },
    flow: { mach: 8.15, alpha: 30 },
    reference: { length: 0.076 },
  };
}

/** Rayleigh's pitot formula: the pressure at the nose over the free stream's. */
export const pitotPressure = (mach) => (1.2 * mach ** 2) ** 3.5 * (6 / (7 * mach ** 2 - 1)) ** 2.5;
