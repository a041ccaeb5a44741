/** A Vite app with no configuration, which imports the installed package. Its optional dependencies are left out. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'shockmesh';
import { build, createServer, preview } from 'vite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { hasChromium, ISOLATION, launchChromium } from '../support/chromium.js';
import { installedPackage } from '../support/installed.js';

const input = {
  mesh: 'foil.cgns',
  flow: { mach: 0.5, alpha: 2 },
  boundaries: { naca0012: 'wall', farfield: 'farfield' },
};

const MAIN = `
import { run, ShockmeshError } from 'shockmesh';
import { readMesh, writeMeshFiles } from 'shockmesh/formats';
import { generateMesh, nacaSection } from 'shockmesh/mesh';

async function main() {
  const mesh = generateMesh({ sections: [nacaSection('naca0012')], farfield: 20 }, { surfacePoints: 32 });
  const [{ bytes }] = await writeMeshFiles('foil.cgns', mesh, []);
  const result = await run(${JSON.stringify(input)}, { files: { 'foil.cgns': bytes }, threads: 2 });
  const error = await (async () => readMesh(new Uint8Array(), 'empty.su2'))().catch((error) => error);
  return { result, bytes: [...bytes], hasOneErrorClass: error instanceof ShockmeshError };
}

window.outcome = main();
`;

describe.skipIf(!hasChromium)('a Vite app', () => {
  const installed = installedPackage();

  /** The development server is isolated and the built app is not, so that both ways of running are seen. */
  const servers = {
    dev: async (config) =>
      (await createServer({ ...config, server: { host: '127.0.0.1', port: 0, headers: ISOLATION } })).listen(),
    build: async (config) => {
      await build(config);
      return preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
    },
  };

  it.each([
    ['dev', 2],
    ['build', 1],
  ])('solves a case in %s', async (mode, threads) => {
    const { folder: root } = installed;
    writeFileSync(join(root, 'index.html'), '<!doctype html><script type="module" src="/main.js"></script>');
    writeFileSync(join(root, 'main.js'), MAIN);
    const server = await servers[mode]({ root, configFile: false, logLevel: 'error' });
    onTestFinished(() => server.close());
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0], { timeout: 100_000 });
    const { result, bytes, hasOneErrorClass } = await page.evaluate('window.outcome');
    const { forces } = await run(input, { files: { 'foil.cgns': Uint8Array.from(bytes) } });
    expect(result).toMatchObject({ status: 'converged', threads });
    expect(result.forces.cl).toBeCloseTo(forces.cl, 6);
    expect(hasOneErrorClass).toBe(true);
  });
});
