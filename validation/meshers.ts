import { readdirSync, readFileSync } from 'node:fs';
import { ShockmeshError } from '../src/errors.js';
import { readAirfoil } from '../src/formats/airfoil.js';
import { generateMesh } from '../src/generate/generate.js';
import { sectionFromPoints } from '../src/geometry/section.js';
import { findMeshProblems } from '../src/mesh/validate.js';
import { shapeRange, turbulent, wallHeights } from '../test/generate/measures.js';
import { uniformDisc } from '../test/generate/uniform-fill.js';
import { dataPath } from '../test/support/data.js';

const BOUNDS = 'Müller 1993, a = 0.6';
const GOAL = 'design goal';

const atLeast = (quantity, source, bound, results, high) => ({
  quantity,
  source,
  reference: bound,
  result: Math.min(...results),
  low: bound,
  high,
});

const atMost = (quantity, source, bound, results) => ({
  quantity,
  source,
  reference: bound,
  result: Math.max(...results),
  low: 0,
  high: bound,
});

const angleBounds = (ranges) => [
  atLeast(
    'smallest angle',
    BOUNDS,
    21.9,
    ranges.map((range) => range.minAngle),
    60,
  ),
  atMost(
    'largest angle',
    BOUNDS,
    136.3,
    ranges.map((range) => range.maxAngle),
  ),
];

/** Each readable, closed section alone, and the elements of each multi-element airfoil together. */
export function readDomains() {
  const sections = readdirSync(dataPath('airfoils'), { recursive: true })
    .filter((file) => /\.(dat|csv)$/.test(file))
    .flatMap((file) => {
      const ignore = () => {};
      try {
        const points = readAirfoil(readFileSync(dataPath('airfoils', file)), file, ignore);
        return [sectionFromPoints(points, file, file, ignore)];
      } catch (error) {
        if (error instanceof ShockmeshError) return [];
        throw error;
      }
    });
  const groups = ['30p30n', 'williams'].map((folder) => sections.filter(({ name }) => name.includes(folder)));
  return [...sections.map((section) => [section]), ...groups].map((group) => ({ sections: group, farfield: 100 }));
}

function sweep(settings, flow) {
  const results = readDomains().map((domain) => {
    const mesh = generateMesh(domain, settings, flow);
    const heights = wallHeights(mesh);
    const spread = heights.at(-1) / heights[heights.length >> 1];
    return { ...shapeRange(mesh), valid: findMeshProblems(mesh).length === 0, spread };
  });
  // Of the 26 files, one is an open cowl and one has entries that are not numbers; two sets are also meshed whole.
  const valid = atLeast('valid meshes', 'the airfoil files', 26, [results.filter((r) => r.valid).length], 28);
  return { results, checks: [valid, atMost('invalid meshes', GOAL, 0, [results.filter((r) => !r.valid).length])] };
}

const isotropic = (method) => ({
  name: `mesher-${method}`,
  needsData: true,
  run: async () => {
    const { results, checks } = sweep({ method }, { alpha: 0 });
    return [...checks, ...angleBounds(results)];
  },
});

const layered = (method) => ({
  name: `mesher-${method}-layers`,
  needsData: true,
  run: async () => {
    const { results, checks } = sweep({ method }, turbulent(4, 3e6));
    return [
      ...checks,
      atLeast(
        'aspect ratio reached on every section',
        GOAL,
        1000,
        results.map((r) => r.aspectRatio),
        1e6,
      ),
      atMost(
        'largest angle',
        GOAL,
        150,
        results.map((r) => r.maxAngle),
      ),
      atMost(
        'thickest wall cell over the median',
        GOAL,
        2,
        results.map((r) => r.spread),
      ),
    ];
  },
});

export const meshers = [
  {
    name: 'mesher-angle-bounds',
    needsData: false,
    run: async () => angleBounds(Array.from({ length: 40 }, (_, k) => shapeRange(uniformDisc(16 + 9 * k)))),
  },
  isotropic('delaunay'),
  isotropic('frontal'),
  layered('frontal'),
  layered('stretched'),
];
