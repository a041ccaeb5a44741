import { describe, expect, it } from 'vitest';
import { bindCase } from '../../src/case/bind.js';
import { parseCase } from '../../src/case/parse.js';
import { makeElements } from '../../src/mesh/mesh.js';
import { backendFor } from '../support/backends.js';
import { converge, largestDifference, simulationOn, volumesOf } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';

const keyOf = (point) => `${point.map((x) => Math.round(1e7 * x + 0.123))}`;

/** `count` copies of a box mesh, each placed by `place(point, copy)`, welded along x into a ring or a row. */
function repeated(mesh, count, place, isRing) {
  const { dimension, coordinates, cells, faces } = mesh;
  const points = new Map();
  const [cellNodes, faceShapes, faceNodes, faceBoundary] = [[], [], [], []];
  const boundaryNames = mesh.boundaryNames.slice(isRing ? 2 : 0);
  for (let copy = 0; copy < count; copy++) {
    const nodeOf = (node) => {
      const point = place([...coordinates.subarray(node * dimension, (node + 1) * dimension)], copy);
      const key = keyOf(point);
      if (!points.has(key)) points.set(key, { id: points.size, point });
      return points.get(key).id;
    };
    cellNodes.push(...cells.nodes.map(nodeOf));
    mesh.faceBoundary.forEach((boundary, face) => {
      if (boundary < 2 && (isRing || copy !== boundary * (count - 1))) return;
      faceShapes.push(faces.shapes[face]);
      faceNodes.push(...faces.nodes.subarray(faces.offsets[face], faces.offsets[face + 1]).map(nodeOf));
      faceBoundary.push(boundaryNames.indexOf(mesh.boundaryNames[boundary]));
    });
  }
  return {
    dimension,
    coordinates: Float64Array.from([...points.values()].flatMap(({ point }) => point)),
    cells: makeElements(
      Array(count)
        .fill([...cells.shapes])
        .flat(),
      cellNodes,
    ),
    faces: makeElements(faceShapes, faceNodes),
    faceBoundary: Int32Array.from(faceBoundary),
    boundaryNames,
  };
}

const stateAt = (volumes, point) => volumes.find(({ centre }) => largestDifference(centre, point) < 1e-9).state;

const MODELS = [
  ['Euler flow', {}, { limiter: 'venkatakrishnan' }],
  ['Euler flow with JST', {}, { flux: 'jst' }],
  ['SA flow', { reynolds: 2000, turbulence: 'sa' }, {}],
];

/** Three passages, and a state that repeats in each of them. */
const ROW = {
  isRing: false,
  seams: { xmin: 'periodic', xmax: 'periodic' },
  place: ([x, y, ...z], copy) => [x + copy, y + 0.05 * Math.sin(2 * Math.PI * x), ...z],
  waveAt: ([x, y]) => 2 * Math.PI * x + y,
  velocityAt: (_, wave) => [0.3 + wave, wave],
};
const RING = {
  isRing: true,
  seams: { xmin: { type: 'periodic', rotation: { angle: -120, axis: [0, 0, 1] } }, xmax: 'periodic' },
  place([x, y, ...z], copy) {
    const angle = (-2 * Math.PI * (x + copy)) / 3;
    return [(0.5 + y / 2) * Math.cos(angle), (0.5 + y / 2) * Math.sin(angle), ...z];
  },
  waveAt: ([x, y]) => 3 * Math.atan2(y, x) + Math.hypot(x, y),
  velocityAt: ([x, y], wave) => [wave * x - 0.4 * y, wave * y + 0.4 * x],
};

/** One passage, and all three. */
function passageAndWhole(backend, box, { place, isRing, seams }, setup, amend) {
  return [1, 3].map((count) => {
    const closed = isRing && count === 3;
    const boundaries = { ...(!closed && seams), ...setup.boundaries };
    return simulationOn(backend, repeated(boxMesh(box), count, place, closed), { ...setup, boundaries }, amend);
  });
}

describe.each(['vertex', 'cell'])('on %s volumes', (volumes) => {
  it('one passage of a first-order scheme on rectangles has the solution of a row of three', async () => {
    const layout = { ...ROW, place: ([x, y], copy) => [x + copy, y] };
    const setup = { flow: { mach: 0.4 }, scheme: { volumes, order: 1 }, solver: { residualDrop: 11 } };
    const source = ([x, y]) => [0.1 * Math.sin(2 * Math.PI * x + y), 0, 0.02, 0];
    const leaning = (problem) => ({ ...problem, source, freeStream: [1, 0.3, 0.2, 1 / 1.4] });
    const [one, three] = passageAndWhole(await backendFor(), { size: 6, shape: 'box' }, layout, setup, leaning)
      .map(converge)
      .map(volumesOf);
    for (const { centre, state } of one)
      expect(largestDifference(state, stateAt(three, centre.with(0, centre[0] + 1)))).toBeLessThan(1e-9);
  });

  // At a seam, the gradient's stencil and the split of the faces differ from the whole mesh's, by a truncation error.
  // A state that was not turned would leave a difference of order 0, and a gradient that was not, one of order 1.
  describe.each([
    ['shifted', 2, ROW],
    ['turned', 2, RING],
    ['shifted', 3, ROW],
    ['turned', 3, RING],
  ])('with %s seams in %iD', (_, dimension, layout) => {
    it.each(MODELS)("the residual tends to the whole domain's, in %s", async (_, model, scheme) => {
      const backend = await backendFor('auto', 2);
      const stateOf = (point) => {
        const wave = 0.1 * Math.sin(layout.waveAt(point) + (point[2] ?? 0));
        const velocity = [...layout.velocityAt(point, wave), ...point.slice(2).map(() => wave)];
        return [1 + wave, ...velocity, 0.7 - wave, ...(model.turbulence ? [2 + wave] : [])];
      };
      const given = (problem) => ({
        ...problem,
        conditions: problem.conditions.map((own) =>
          own.type === 'stream' ? { type: 'given', stateAt: (point) => stateOf(point).slice(0, dimension + 2) } : own,
        ),
      });
      const [coarse, fine] = [1, 2].map((n) => {
        const size = dimension === 2 ? [24 * n, 8 * n] : [16 * n, 3 * n, 2 * n];
        const setup = { flow: { mach: 0.4, ...model }, scheme: { volumes, ...scheme } };
        const box = { dimension, size, shape: 'prisms', jitter: 0.1 };
        const [one, three] = passageAndWhole(backend, box, layout, setup, given).map(({ flow }) => {
          flow.fill(stateOf);
          flow.evaluate();
          flow.measureRates();
          return volumesOf({ flow: { ...flow, state: flow.residual } }).map((own, row) => ({
            ...own,
            rate: flow.rates.values[row],
          }));
        });
        const whole = new Map(three.map(({ centre, state }) => [keyOf(centre), state]));
        const inWhole = (centre) => whole.get(keyOf(layout.isRing ? centre : centre.with(0, centre[0] + 1)));
        const differences = one.map(({ centre, state, rate }) => largestDifference(state, inWhole(centre)) / rate);
        // Over as many volumes as lie along the seam.
        return Math.hypot(...differences) / Math.sqrt(one.length / size[0]);
      });
      expect(fine).toBeLessThan(2e-3);
      // Viscous fluxes take the gradient as it is, so their share of the difference falls only as the gradient's does.
      expect(fine).toBeLessThan(coarse / (model.reynolds ? 1.8 : 2.5));
    });
  });

  it('converges on a sector to the exact swirling flow from a source', async () => {
    const place = ([x, y]) => [(1 + y) * Math.sin(x), (1 + y) * Math.cos(x)];
    // Mass flux and angular momentum fall as 1 / r, at uniform entropy and total enthalpy.
    const exact = ([x, y]) => {
      const square = x * x + y * y;
      let density = 1;
      for (let k = 0; k < 50; k++) density = (1.05 - (0.2 * (0.09 / density ** 2 + 0.16)) / square) ** 2.5;
      const [out, round] = [0.3 / density / square, 0.4 / square];
      return [density, out * x - round * y, out * y + round * x, density ** 1.4 / 1.4];
    };
    const boundaries = { xmin: { type: 'periodic', rotation: { angle: -180 / Math.PI } }, xmax: 'periodic' };
    const simulation = simulationOn(
      await backendFor(),
      boxMesh({ size: 24, jitter: 0.2, map: place }),
      { flow: { mach: 0.3, alpha: 90 }, scheme: { volumes }, boundaries },
      (problem) => ({
        ...problem,
        conditions: problem.conditions.map((own) => (own.type === 'stream' ? { type: 'given', stateAt: exact } : own)),
      }),
    );
    for (const { centre, state } of volumesOf(converge(simulation)))
      expect(largestDifference(state, exact(centre))).toBeLessThan(3e-3);
  });
});

it('refuses periodic sides whose nodes match but whose diagonals do not', () => {
  const mesh = boxMesh({ dimension: 3, size: 3 });
  const boundaries = Object.fromEntries(mesh.boundaryNames.map((name) => [name, 'periodic']));
  const setup = parseCase({ mesh: 'box', flow: { mach: 0.5 }, boundaries });
  expect(() => bindCase(setup, mesh)).toThrow(/the face at .* has no partner/);
});
