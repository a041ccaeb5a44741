import { expect, it } from 'vitest';
import { potentialFlow } from '../../src/generate/panels.js';
import { planMesh } from '../../src/generate/plan.js';
import { traceWakes } from '../../src/generate/wakes.js';
import { airfoilPoints, ellipsePoints, sectionOf } from '../geometry/shapes.js';
import { turbulent } from './measures.js';

it('gives the exact flow round a circle with its rear stagnation point fixed', () => {
  const alpha = 0.2;
  const velocity = potentialFlow(
    [{ points: ellipsePoints(120, 1), kutta: [0, 119] }],
    [Math.cos(alpha), Math.sin(alpha)],
  );
  // At z = 2i, u - iv = exp(-iα) - exp(iα) / z² + 2i sin α / z.
  const [u, v] = velocity([0, 2]);
  expect(u).toBeCloseTo(1.25 * Math.cos(alpha) + Math.sin(alpha), 2);
  expect(v).toBeCloseTo(0.75 * Math.sin(alpha), 2);
});

it.each([0, 0.01])('leaves a trailing edge %f thick along the chord, and turns into the stream', (gap) => {
  const domain = { sections: [sectionOf(airfoilPoints('naca0012', 80, gap))], farfield: 50 };
  const [{ segments, sharp }] = traceWakes(planMesh(domain, {}, turbulent(10, 1e6)));
  const degrees = ({ from, to }) => (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
  expect(sharp).toBe(gap === 0);
  expect(Math.hypot(segments[0].from[0] - 1, segments[0].from[1])).toBeLessThan(1e-12);
  expect(degrees(segments[0])).toBeCloseTo(0, 3);
  // A lift coefficient of 1.2 induces a downwash of 1.2 / (4π r) radians, and r is about 8.6 here.
  expect(10 - degrees(segments.at(-1))).toBeCloseTo(0.64, 1);
});
