import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { guessBoundaries } from '../../src/browser/app/boundary-guess.js';
import { readMesh } from '../../src/formats/index.js';
import { generateMesh } from '../../src/generate/generate.js';
import { nacaSection } from '../../src/geometry/naca.js';
import { dataPath, hasData } from '../support/data.js';

const read = (path) => readMesh(readFileSync(path), path);

/** The guesses for a mesh whose boundaries have only numbers, by the names that they had. */
function byPlace(mesh) {
  const guesses = guessBoundaries({ ...mesh, boundaryNames: mesh.boundaryNames.map((_, k) => `boundary-${k}`) });
  return Object.fromEntries(guesses.map(({ kind }, k) => [mesh.boundaryNames[k], kind]));
}

it('tells a body from its far field, and the ends of a duct from its sides, without their names', () => {
  const mesh = generateMesh({ sections: [nacaSection('naca2412')], farfield: 5 }, { surfacePoints: 32 });
  expect(byPlace(mesh)).toEqual({ naca2412: 'wall', farfield: 'farfield' });
  const duct = { inlet: 'inflow', outlet: 'outflow', floor: 'wall', roof: 'wall' };
  expect(byPlace(read('examples/channel.su2'))).toEqual(duct);
});

it.skipIf(!hasData)('finds the planes of symmetry that a body stands on', () => {
  expect(byPlace(read(dataPath('meshes', 'mixed3d', 'sphere_slice_2syms.su2')))).toEqual({
    symmetry_left: 'symmetry',
    symmetry_right: 'symmetry',
    farfield: 'farfield',
    wall: 'wall',
  });
});

it.each([
  ['Far-Field', 'farfield'],
  ['SYM_PLANE', 'symmetry'],
  ['slip wall', 'slip'],
  ['no-slip', 'wall'],
  ['inlet_wall', 'wall'],
  ['wing and symmetry', 'wall'],
  ['pressure-outlet', 'outflow'],
])('takes a curved boundary named %s for %s', (name, kind) => {
  const mesh = read('examples/channel.su2');
  const guesses = guessBoundaries({
    ...mesh,
    boundaryNames: mesh.boundaryNames.map((own) => (own === 'floor' ? name : own)),
  });
  expect(guesses.find((guess) => guess.name === name)).toMatchObject({ kind, from: 'name' });
});
