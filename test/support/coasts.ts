/** Seeded shapes of several closed curves, as the points that their files would hold. */
import { randomSequence } from '../../src/generate/tetra/random.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { encloses, outlineOf } from '../../src/geometry/polygon.js';
import { sectionFromPoints } from '../../src/geometry/section.js';
import { SegmentTree, sidesOf } from '../../src/geometry/segment-tree.js';

function uniform(seed) {
  const next = randomSequence(seed);
  for (let k = 0; k < 8; k++) next();
  return (low = 0, high = 1) => low + ((high - low) * next()) / 2 ** 30;
}

export const sectionOf = (points, name) => sectionFromPoints(Float64Array.from(points.flat()), name, name, () => {});

/** A blob whose radius has waves of all lengths down to three points, the shorter ones `roughness` less damped. */
function blob(random, [x, y], radius, count, roughness) {
  const waves = Array.from({ length: count / 3 }, (_, k) => [
    random(0, 0.3) / (k + 2) ** (1.5 - roughness),
    random(0, 7),
  ]);
  const [stretch, tilt] = [random(1, 1.8), random(0, 7)];
  return Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    const r =
      radius * Math.exp(waves.reduce((sum, [size, phase], k) => sum + size * Math.sin((k + 2) * angle + phase), 0));
    const [u, v] = [r * Math.cos(angle), (r * Math.sin(angle)) / stretch];
    return [x + u * Math.cos(tilt) - v * Math.sin(tilt), y + u * Math.sin(tilt) + v * Math.cos(tilt)];
  });
}

const outlineThrough = (points) => outlineOf(sectionOf(points, 'shape').curves);

function gapBetween(a, b) {
  const sides = new SegmentTree(sidesOf(b));
  return a.reduce((least, point) => sides.lowest(...point, 1, 0, least), Infinity);
}

/** The shore of a lake about 2 across, and then its islands, some of them close to it or to each other. */
export function coastline(seed, { points = 180, islands = 6 } = {}) {
  const random = uniform(seed);
  const roughness = random(0.3, 0.7);
  const shapes = [blob(random, [0, 0], 1, points, roughness)];
  const outlines = shapes.map(outlineThrough);
  while (shapes.length <= islands) {
    const island = blob(random, [random(-1.2, 1.2), random(-1.2, 1.2)], random(0.02, 0.16), 30, roughness);
    if (!island.every((point) => encloses(shapes[0], point))) continue;
    const own = outlineThrough(island);
    const clear = (other, k) =>
      own.every((point, i) => i % 4 > 0 || encloses(other, point) === (k === 0)) &&
      !encloses(own, other[0]) &&
      gapBetween(own, other) > 0.004;
    if (!outlines.every(clear)) continue;
    shapes.push(island);
    outlines.push(own);
  }
  return shapes;
}

export function lake(seed, options) {
  const [shore, ...islands] = coastline(seed, options);
  return {
    sections: islands.map((points, k) => sectionOf(points, `island-${k + 1}`)),
    farfield: sectionOf(shore, 'shore'),
  };
}

/** A slat, a main element and a flap, with slots from 0.4% to 3% of the chord. */
export function threeElementPoints(seed) {
  const random = uniform(seed);
  const element = (name, chord, degrees, pivot, [x, y]) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => chord * f((degrees * Math.PI) / 180));
    const outline = outlineOf(nacaSection(name).curves).filter((_, k) => k % 2 === 0);
    return outline.map(([u, v]) => [x + (u - pivot) * cos + v * sin, y - (u - pivot) * sin + v * cos]);
  };
  const main = element(`naca24${Math.round(random(10, 16))}`, 1, 0, 0, [0, 0]);
  const slide = (place) => {
    const gap = random(0.004, 0.03);
    let shift = 0.15;
    for (let step = 0; step < 30; step++) shift -= 0.5 * (gapBetween(place(shift), main) - gap);
    return place(shift);
  };
  const [slatChord, slatAngle, flapChord, flapAngle] = [
    random(0.12, 0.2),
    random(-35, -15),
    random(0.2, 0.35),
    random(10, 30),
  ];
  return [
    slide((shift) => element('naca6412', slatChord, slatAngle, 1, [0.015 - 0.6 * shift, 0.02 + 0.8 * shift])),
    main,
    slide((shift) => element('naca4412', flapChord, flapAngle, 0, [0.97, -shift])),
  ];
}

export function threeElements(seed) {
  const sections = threeElementPoints(seed).map((points, k) => sectionOf(points, ['slat', 'main', 'flap'][k]));
  return { sections, farfield: 100 };
}
