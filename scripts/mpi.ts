import { spawnSync } from 'node:child_process';

/** Builds the MPI addon as a user would, where there is an MPI compiler. A failure only warns, since few runs need it. */
export function buildMpiIfPresent(): void {
  if (spawnSync(process.env.MPICXX || 'mpicxx', ['--version']).status !== 0) return;
  // The addon of a checkout stays in the checkout.
  const env = { ...process.env, SHOCKMESH_MPI_ADDON: '' };
  spawnSync(process.execPath, ['bin/shockmesh.js', 'build-mpi'], { env, stdio: ['ignore', 'ignore', 'inherit'] });
}
