/** The page of `shockmesh view`, as a test drives it. */
import { expect, onTestFinished } from 'vitest';
import { served } from '../support/viewed-runs.js';

/** Runs in the page: keeps the canvas's pixels for reading, and counts what WebGL is asked to do. */
function watchWebGl(isMissing) {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, options) {
    if (kind.startsWith('webgl') && isMissing) return null;
    return getContext.call(this, kind, { ...options, preserveDrawingBuffer: true });
  };
  window.calls = { createBuffer: 0, deleteBuffer: 0, drawArrays: 0 };
  for (const name of Object.keys(window.calls)) {
    const own = WebGL2RenderingContext.prototype[name];
    WebGL2RenderingContext.prototype[name] = function (...given) {
      window.calls[name]++;
      return own.apply(this, given);
    };
  }
}

const numberIn = (text) => Number.parseFloat(text.replaceAll('−', '-'));

export async function openView(browser, folder, { noWebGl = false, ...options } = {}) {
  const server = await served(folder);
  const page = await browser.newPage({ viewport: { width: 640, height: 640 }, ...options });
  page.setDefaultTimeout(90_000);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (line) => /THREE|Content Security/.test(line.text()) && errors.push(line.text()));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.addInitScript(watchWebGl, noWebGl);
  await page.goto(server.url);

  const canvas = page.locator('.viewer canvas');
  const control = (name) => page.getByLabel(name, { exact: true });
  const settle = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const type = async (name, value) => {
    await control(name).fill(String(value));
    await control(name).press('Enter');
  };
  /** Where the probe's pin is, on the page. */
  const pin = async () => {
    await settle();
    const { x, y, width, height } = await page.locator('.viewer-pin').boundingBox();
    return [x + width / 2, y + height / 2];
  };
  return {
    page,
    server,
    canvas,
    control,
    settle,
    type,
    pin,
    calls: () => settle().then(() => page.evaluate(() => window.calls)),
    async probeAt(point) {
      if (!(await control('Probe').isVisible())) await canvas.press('Enter');
      for (const [axis, x] of point.entries()) await type(`${'xyz'[axis]} of the probe`, x);
      return pin();
    },
    probed: (axes) => Promise.all([...axes].map((axis) => control(`${axis} of the probe`).inputValue().then(Number))),
    async readings() {
      const [names, values] = await Promise.all(
        ['dt', 'dd'].map((tag) => control('Probe').locator(tag).allTextContents()),
      );
      return Object.fromEntries(names.map((name, k) => [name, numberIn(values[k])]));
    },
    /** Red, green and blue of the canvas at places on the page. */
    async coloursAt(...places) {
      await settle();
      return canvas.evaluate((source, wanted) => {
        const { left, top } = source.getBoundingClientRect();
        const copy = new OffscreenCanvas(source.width, source.height).getContext('2d');
        copy.drawImage(source, 0, 0);
        return wanted.map(([x, y]) => [...copy.getImageData(x - left, y - top, 1, 1).data.subarray(0, 3)]);
      }, places);
    },
  };
}
