import { expect, it } from 'vitest';
import { partition } from '../../src/mesh/ordering.js';
import { medianDual } from '../../src/volumes/median-dual.js';
import { boxMesh } from '../support/meshes.js';

it.each([2, 3, 5, 8])('shares a grid, whose coordinates tie, evenly among %i parts', (parts) => {
  const { centres, stencils } = medianDual(boxMesh({ size: [23, 9] }), []);
  const partOf = partition(centres, 2, stencils, parts);
  for (let part = 0; part < parts; part++)
    expect(Math.abs(partOf.filter((own) => own === part).length - partOf.length / parts)).toBeLessThanOrEqual(1);
});
