/** Bundles the page of `shockmesh view`. */
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licencesOf } from './bundle.js';
import { COMMON } from './bundle-browser.js';

export async function bundleView(folder = 'dist/view'): Promise<void> {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: ['index.html', 'icon.svg', 'view.css', 'view.ts'].map((name) => `src/browser/view/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: folder,
    format: 'esm',
  });
  writeFileSync(`${folder}/LICENSES.txt`, licencesOf(Object.keys(metafile.inputs)));
}
