import type { Host } from '../../case/host.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { InputFile } from './protocol.js';

const keyOf = (recipe: string, files: readonly InputFile[]): string => recipe + JSON.stringify(files);

/** The mesh of the last point, for as long as the next ones have the same recipe and files. */
export class LastMesh {
  private kept?: { key: string; mesh: Mesh; notices: readonly string[] };

  keep(recipe: string, files: readonly InputFile[], mesh: Mesh, notices: readonly string[]): void {
    this.kept = { key: keyOf(recipe, files), mesh, notices };
  }

  reuser(files: readonly InputFile[]): Host['reuseMesh'] {
    return async (recipe, make, notify) => {
      const key = keyOf(recipe, files);
      if (this.kept?.key !== key) {
        const notices: string[] = [];
        this.kept = undefined;
        this.kept = { key, mesh: await make((text) => notices.push(text)), notices };
      }
      for (const text of this.kept.notices) notify(text);
      return this.kept.mesh;
    };
  }
}
