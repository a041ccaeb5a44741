import { describe, expect, it } from 'vitest';
import { Hierarchy } from '../../../src/adapt/subdivide/hierarchy.js';
import { patternOf } from '../../../src/adapt/subdivide/patterns.js';
import { references, symmetriesOf } from '../../../src/adapt/subdivide/reference.js';
import { ruleOf } from '../../../src/adapt/subdivide/rules.js';
import { measureCells } from '../../../src/mesh/measure.js';
import { cornersOf, makeElements } from '../../../src/mesh/mesh.js';
import { Shape, shapes, sideShape } from '../../../src/mesh/shapes.js';
import { seededRandom } from '../../support/meshes.js';
import { adaptBy, problemsOf, sum, volumeOf } from './support.js';

const NAMES = ['triangle', 'quadrilateral', 'tetrahedron', 'pyramid', 'prism', 'hexahedron'];

function oneCell(code, coordinates?) {
  const { dimension, corners, sides } = shapes[code];
  const all = [...Array(corners).keys()];
  const regular = all.flatMap((k) => [
    ...references[code].coordinates.subarray(dimension << k, (dimension << k) + dimension),
  ]);
  return {
    dimension,
    coordinates: Float64Array.from(coordinates ?? regular),
    cells: makeElements([code], all),
    faces: makeElements(
      sides.map((side) => sideShape(side.length)),
      sides.flat(),
    ),
    faceBoundary: new Int32Array(sides.length),
    boundaryNames: ['wall'],
  };
}

const census = (codes) =>
  Object.fromEntries(
    NAMES.flatMap((name) =>
      codes.includes(Shape[name]) ? [[name, codes.filter((code) => code === Shape[name]).length]] : [],
    ),
  );

describe('patterns', () => {
  it('finds the symmetry groups', () => {
    expect(NAMES.map((name) => symmetriesOf(references[Shape[name]]).length)).toEqual([6, 8, 24, 8, 12, 48]);
  });

  it.each(NAMES)(
    'fills a %s for every mask of its edges, and matches its sides',
    (name) => {
      const code = Shape[name];
      const first = oneCell(code);
      const hierarchy = Hierarchy.of(first, []);
      const { ends } = hierarchy.edges();
      for (let mask = 0; mask < 2 ** (ends.length / 2); mask++) {
        const { mesh } = hierarchy.adapt(new Int8Array(ends.length / 2).map((_, edge) => (mask >> edge) & 1));
        // The boundary faces are cut without regard to the cell, so a valid mesh has matching sides.
        expect(problemsOf(mesh), `mask ${mask}`).toEqual([]);
        expect(volumeOf(mesh)).toBeCloseTo(volumeOf(first), 13);
      }
    },
    60_000,
  );

  it('allows a tetrahedron only the splits into 2, 4 and 8', () => {
    const closed = new Set(Array.from({ length: 63 }, (_, k) => ruleOf(Shape.tetrahedron, k + 1).closed));
    const counts = [...closed].map((mask) => patternOf(Shape.tetrahedron, mask).codes.length);
    expect(counts.sort()).toEqual([2, 2, 2, 2, 2, 2, 4, 4, 4, 4, 8]);
  });

  it("has Mavriplis's whole splits, and a centre for three refined faces", () => {
    const whole = (code) => census(patternOf(code, references[code].full).codes);
    expect(whole(Shape.pyramid)).toEqual({ pyramid: 6, tetrahedron: 4 });
    expect(whole(Shape.prism)).toEqual({ prism: 8 });
    expect(whole(Shape.hexahedron)).toEqual({ hexahedron: 8 });
    const { polygons } = references[Shape.hexahedron];
    expect(census(patternOf(Shape.hexahedron, polygons[0].mask).codes)).toEqual({ pyramid: 5, tetrahedron: 4 });
    const three = polygons.filter(({ centre }) => centre & 1).reduce((mask, side) => mask | side.mask, 0);
    expect(ruleOf(Shape.hexahedron, three)).toMatchObject({ closed: three, complete: 0 });
    expect(patternOf(Shape.hexahedron, three).hasCentre).toBe(true);
  });

  it('makes the worst tetrahedron no worse after the first level', () => {
    /** The radius of the circumscribed sphere over three times that of the inscribed one. */
    const worstRatio = (mesh) => {
      const { volumes } = measureCells(mesh);
      return volumes.reduce((worst, volume, cell) => {
        const nodes = cornersOf(mesh.cells, cell);
        const length = (a, b) =>
          Math.hypot(...[0, 1, 2].map((d) => mesh.coordinates[3 * nodes[a] + d] - mesh.coordinates[3 * nodes[b] + d]));
        const heron = (a, b, c) => Math.sqrt((a + b + c) * (a + b - c) * (a - b + c) * (b + c - a)) / 4;
        const area = sum(
          shapes[Shape.tetrahedron].sides.map(([a, b, c]) => heron(length(a, b), length(b, c), length(c, a))),
        );
        const outer =
          heron(length(0, 1) * length(2, 3), length(0, 2) * length(1, 3), length(0, 3) * length(1, 2)) / (6 * volume);
        return Math.max(worst, (outer * area) / (9 * volume));
      }, 0);
    };
    const random = seededRandom(5);
    for (let trial = 0; trial < 150; trial++) {
      const corners = Array.from({ length: 12 }, (_, k) => random() * (k % 3 === 0 && trial % 3 === 0 ? 10 : 1));
      if (volumeOf(oneCell(Shape.tetrahedron, corners)) < 0) corners.push(...corners.splice(6, 3));
      let hierarchy = adaptBy(Hierarchy.of(oneCell(Shape.tetrahedron, corners), []), () => 1);
      const first = worstRatio(hierarchy.mesh);
      for (let level = 2; level <= 3; level++) {
        hierarchy = adaptBy(hierarchy, () => 1);
        expect(worstRatio(hierarchy.mesh) / first, `trial ${trial}`).toBeLessThan(1 + 1e-6);
      }
    }
  }, 60_000);
});
