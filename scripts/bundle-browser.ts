/** Bundles the library for browsers into `dist/browser`, with the web app, which shares its files. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { licencesOf } from './bundle.js';

const FOLDER = 'dist/browser';
const APP = 'src/browser/app';

/** uPlot throws as it loads if the system's language is no valid tag, such as "C". The pages format their own numbers. */
const anyLanguage: Plugin = {
  name: 'any-language',
  setup(bundler) {
    bundler.onLoad({ filter: /uPlot\.esm\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('nav.language', '"en"'),
    }));
  },
};

export const COMMON = {
  bundle: true,
  platform: 'browser',
  target: ['chrome111', 'firefox114', 'safari16.4'],
  minify: true,
  charset: 'utf8',
  legalComments: 'none',
  metafile: true,
  plugins: [anyLanguage],
} satisfies BuildOptions;

const ownHdf5: Plugin = {
  name: 'own-hdf5',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/hdf5\.js$/ }, () => ({ path: resolve('src/browser/hdf5.ts') }));
  },
};

/** `import text from 'script:x'` gives x, bundled. The files that it took in are added to `inputs`. */
function scripts(inputs: string[], inWorker = false): Plugin {
  const textOf = async (path: string, resolveDir: string): Promise<string> => {
    const isPackage = !path.startsWith('.');
    // The page hands a package to the workers that need it.
    if (isPackage && inWorker) return '';
    const { outputFiles, metafile } = await build({
      ...COMMON,
      stdin: { contents: `export * from '${path}'`, resolveDir },
      format: isPackage ? 'esm' : 'iife',
      plugins: [ownHdf5, scripts(inputs, true)],
      write: false,
    });
    inputs.push(...Object.keys(metafile.inputs));
    return outputFiles[0].text;
  };
  return {
    name: 'scripts',
    setup(bundler) {
      bundler.onResolve({ filter: /^script:/ }, ({ path, resolveDir }) => ({
        path: path.slice('script:'.length),
        namespace: 'script',
        pluginData: resolveDir,
      }));
      bundler.onLoad({ filter: /./, namespace: 'script' }, async ({ path, pluginData }) => ({
        contents: await textOf(path, pluginData),
        loader: 'text',
      }));
    },
  };
}

export async function bundleBrowser(): Promise<void> {
  rmSync(FOLDER, { recursive: true, force: true });
  const inputs: string[] = [];
  const { metafile } = await build({
    ...COMMON,
    entryPoints: [
      { out: 'shockmesh', in: 'src/browser/index.ts' },
      { out: 'mesh', in: 'src/case/mesh-entry.ts' },
      { out: 'formats', in: 'src/formats/index.ts' },
      { out: 'app', in: `${APP}/main.ts` },
      ...['app.css', 'index.html', 'icon.svg'].map((name) => ({
        out: parse(name).name,
        in: `${APP}/${name}`,
      })),
    ],
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: FOLDER,
    splitting: true,
    format: 'esm',
    plugins: [anyLanguage, ownHdf5, scripts(inputs)],
  });
  writeFileSync(`${FOLDER}/LICENSES.txt`, licencesOf([...inputs, ...Object.keys(metafile.inputs)]));
}
