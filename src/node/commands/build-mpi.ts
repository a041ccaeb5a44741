import { buildMpiAddon } from '../mpi/addon.js';

export function buildMpiCommand({ compiler }: { compiler?: string }): number {
  console.log(`Built ${buildMpiAddon(compiler)}\nNow: mpirun -n 4 shockmesh run case.yaml`);
  return 0;
}
