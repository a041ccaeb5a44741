import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { packagePath } from '../../src/node/package-files.js';
import { hasChromium, ISOLATION, launchChromium, serveFolder } from './chromium.js';

/**
 * One browser for the test file that calls this at its top level. `open` serves the built `dist` as a static host does,
 * and opens a page that lasts until the test ends. The page must throw nothing, and ask nothing of another host.
 */
export function builtPages() {
  const pages = {
    browser: undefined,
    async open(path, { isolated = false, headers = {}, before = undefined, ...options } = {}) {
      const server = await serveFolder(packagePath('dist'), {
        headers: { ...(isolated && ISOLATION), ...headers },
        pages: { '/blank.html': '<!doctype html><link rel="icon" href="data:,">' },
      });
      const context = await pages.browser.newContext(options);
      const faults = [];
      context.on('weberror', (fault) => faults.push(String(fault.error())));
      context.on('request', (request) => {
        const url = request.url().replace(/^blob:/, '');
        if (!url.startsWith(server.url) && !url.startsWith('data:')) faults.push(url);
      });
      onTestFinished(async () => {
        await context.close();
        await server.close();
        expect(faults).toEqual([]);
      });
      const page = await context.newPage();
      page.setDefaultTimeout(100_000);
      if (before) await page.addInitScript(before);
      await page.goto(server.url + path);
      return page;
    },
  };
  beforeAll(async () => {
    if (hasChromium) pages.browser = await launchChromium();
  });
  afterAll(() => pages.browser?.close());
  return pages;
}
