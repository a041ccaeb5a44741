import type { Notify } from '../errors.js';
import { readAirfoil, readMeshFiles } from '../formats/index.js';
import { generateMesh } from '../generate/generate.js';
import { withFairing } from '../geometry/fairing.js';
import { nacaSection } from '../geometry/naca.js';
import { type Section, sectionFromPoints } from '../geometry/section.js';
import type { Mesh } from '../mesh/mesh.js';
import { assertValidMesh } from '../mesh/validate.js';
import { refuseKey } from './complete.js';
import type { Host } from './host.js';
import type { FullCase } from './schema.js';

/** A single element is `airfoil`; several are named after their files. */
function elementNames(sources: readonly string[]): string[] {
  if (sources.length === 1) return ['airfoil'];
  const stems = sources.map((source) => source.replace(/^.*[\\/]/, '').replace(/\.[^.]*$/, ''));
  return stems.map((stem, k) =>
    stem && stem !== 'farfield' && stems.indexOf(stem) === stems.lastIndexOf(stem) ? stem : `${stem}-${k + 1}`,
  );
}

function loadSections({ airfoil, fairing }: NonNullable<FullCase['geometry']>, host: Host, notify: Notify): Section[] {
  const sources = [airfoil].flat();
  const names = elementNames(sources);
  const rescaled = new Set<string>();
  const sections = sources.map((source, k) => {
    const naca = nacaSection(source);
    if (naca) return { ...naca, name: names[k] };
    const points = readAirfoil(host.readFile(source, 'geometry.airfoil'), source, (notice) => {
      if (notice.includes('per cent')) rescaled.add(source);
      notify(notice);
    });
    const section = sectionFromPoints(points, names[k], source, notify);
    const faired = fairing ? withFairing(section) : undefined;
    if (faired)
      notify(`${source}: the blunt trailing edge was drawn out to a sharp one; geometry.fairing: false keeps it`);
    return faired ?? section;
  });
  if (rescaled.size > 0 && rescaled.size < sources.length) {
    refuseKey(
      'geometry.airfoil',
      `${[...rescaled][0]} is in per cent of chord, but that is not plain for the other elements`,
      'Divide the coordinates so that all elements are in chords',
    );
  }
  return sections;
}

/** Reads or generates the case's mesh, and validates it. */
export async function loadMesh(setup: FullCase, host: Host, notify: Notify): Promise<Mesh> {
  const read = (path: string): Uint8Array | undefined =>
    path === setup.mesh ? host.readFile(path, 'mesh') : host.readCompanion(path);
  const { geometry, generate = {}, flow, mesh: file = '' } = setup;
  const viscous = flow.reynolds
    ? { reynoldsPerLength: flow.reynolds / setup.reference.length, turbulent: flow.model === 'rans' }
    : undefined;
  const mesh = geometry
    ? generateMesh({ sections: loadSections(geometry, host, notify), farfield: geometry.farfield }, generate, {
        alpha: flow.alpha,
        viscous,
      })
    : (await readMeshFiles(file, read, { needCells: true, solutions: false, onNotice: notify })).mesh;
  assertValidMesh(mesh, geometry ? 'the generated mesh' : file);
  return mesh;
}
