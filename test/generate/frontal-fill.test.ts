import { expect, it } from 'vitest';
import { shapeRange } from './measures.js';
import { uniformDisc } from './uniform-fill.js';

it.each([20, 47, 130])("keeps Müller's angle bounds for a = 0.6 on a disc of about %i edges", (points) => {
  const { minAngle, maxAngle } = shapeRange(uniformDisc(points));
  expect(minAngle).toBeGreaterThan(21.9);
  expect(maxAngle).toBeLessThan(136.3);
});
