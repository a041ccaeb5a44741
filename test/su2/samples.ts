import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const EULER = {
  SOLVER: 'EULER',
  MACH_NUMBER: '0.5',
  AOA: '1.25',
  MARKER_EULER: '( floor, roof )',
  MARKER_INLET: '( inlet, 302.5, 120193.0, 1.0, 0.0, 0.0 )',
  MARKER_OUTLET: '( outlet, 101325.0 )',
  MESH_FILENAME: 'box.su2',
};

/** NASA's flat plate for turbulence models. */
export const PLATE = {
  SOLVER: 'RANS',
  KIND_TURB_MODEL: 'SA',
  MACH_NUMBER: '0.2',
  FREESTREAM_TEMPERATURE: '300.0',
  REYNOLDS_NUMBER: '5.0e6',
  MARKER_HEATFLUX: '( plate, 0.0 )',
  MARKER_FAR: '( outer )',
};

/** One line for each key whose value is not undefined. */
export const configText = (keys) =>
  Object.entries(keys)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}= ${value}\n`))
    .join('');

/** Gives a function that writes a file into a folder which goes when the tests end. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'shockmesh-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
