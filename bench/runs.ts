import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packagePath } from '../src/node/package-files.js';
import { dataPath, hasData } from '../test/support/data.js';
import { nacaCase } from '../validation/inviscid.js';
import { bestInTurn, hasAddon, rounded, threadCounts } from './timing.js';

/** Each contender is a whole process, from its start to its last file. One that fails to converge throws. */
function ours(folder, caseFile, backend, threads) {
  const args = [packagePath('bin', 'shockmesh.js'), 'run', caseFile, '--json', '--quiet'];
  return () => {
    const output = execFileSync(process.execPath, [...args, '--backend', backend, '--threads', `${threads}`], {
      cwd: folder,
    });
    const { iterations, forces } = JSON.parse(output);
    return { iterations, cl: forces.cl, cd: forces.cd };
  };
}

function su2(folder, mesh, threads) {
  const settings = readFileSync(dataPath('..', 'peers', 'naca0012-roe.cfg'), 'utf8');
  writeFileSync(
    join(folder, 'su2.cfg'),
    settings.replace(/^MESH_FILENAME=.*/m, () => `MESH_FILENAME= ${mesh}`),
  );
  const { SU2_CFD } = process.env;
  const binary = /[\\/]/.test(SU2_CFD) ? resolve(SU2_CFD) : SU2_CFD;
  return () => {
    const log = execFileSync(binary, ['-t', `${threads}`, 'su2.cfg'], { cwd: folder, encoding: 'utf8' });
    if (!log.includes('All convergence criteria satisfied'))
      throw new Error(`SU2 did not converge:\n${log.slice(-2000)}`);
    const [names, ...rows] = readFileSync(join(folder, 'history.csv'), 'utf8').trim().split('\n');
    const last = (name) =>
      Number(rows.at(-1).split(',')[names.split(',').findIndex((own) => own.includes(`"${name}"`))]);
    return { iterations: last('Inner_Iter'), cl: last('CL'), cd: last('CD') };
  };
}

export function benchRuns(quick) {
  const folder = mkdtempSync(join(tmpdir(), 'shockmesh-bench-'));
  const setup = hasData ? nacaCase(0.8, 1.25) : { geometry: { airfoil: 'naca0012' }, flow: { mach: 0.8, alpha: 1.25 } };
  const withSu2 = hasData && process.env.SU2_CFD;
  if (!withSu2) console.log('Set SU2_CFD and SHOCKMESH_DATA to compare with SU2.');
  try {
    writeFileSync(join(folder, 'case.json'), JSON.stringify(setup));
    for (const threads of quick ? [1] : threadCounts) {
      const contenders = Object.entries({
        ...(withSu2 && { SU2: su2(folder, setup.mesh, threads) }),
        wasm: ours(folder, 'case.json', 'wasm', threads),
        ...(hasAddon && { native: ours(folder, 'case.json', 'native', threads) }),
      });
      const table = {};
      const turns = contenders.map(([name, work]) => () => {
        const { iterations, cl, cd } = work();
        table[name] = { iterations, CL: rounded(cl), CD: rounded(cd) };
      });
      bestInTurn(turns, quick ? 1 : 5).forEach((seconds, k, [first]) => {
        const ratio = { [`time over ${contenders[0][0]}'s`]: rounded(seconds / first) };
        Object.assign(table[contenders[k][0]], { seconds: rounded(seconds) }, ratio);
      });
      console.log(`NACA 0012 at Mach 0.8 and 1.25°, on ${hasData ? "SU2's" : 'our own'} mesh, threads: ${threads}`);
      console.table(table);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
