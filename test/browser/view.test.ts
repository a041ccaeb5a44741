import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cornersOf, meanPoint, nodeCount, nodePoint } from '../../src/mesh/mesh.js';
import { packagePath } from '../../src/node/package-files.js';
import { colourAt } from '../../src/report/colours.js';
import { hasChromium, launchChromium } from '../support/chromium.js';
import { boxMesh } from '../support/meshes.js';
import { BUMP, bumpFolder, solutionFolder } from '../support/viewed-runs.js';
import { openView } from './view-page.js';

const atNodes = (mesh, name, formula) => ({
  name,
  location: 'node',
  components: 1,
  values: Float64Array.from({ length: nodeCount(mesh) }, (_, node) => formula(...nodePoint(mesh, node))),
});

const atCells = (mesh, name, formula) => ({
  name,
  location: 'cell',
  components: 1,
  values: Float64Array.from(mesh.cells.shapes, (_, cell) => formula(...meanPoint(mesh, cornersOf(mesh.cells, cell)))),
});

/** Matches the report's colour for a share of the scale, to within 5 in 255. */
const colourOf = (share) =>
  colourAt(share)
    .match(/\w\w/g)
    .map((hex) => expect.closeTo(Number.parseInt(hex, 16), -1));
const near = (numbers, digits) => numbers.map((x) => expect.closeTo(x, digits));
const SLOWLY = { timeout: 90_000 };

describe.skipIf(!hasChromium)('the page of shockmesh view', () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  it("probes a flow to the solver's values, and pans and zooms by mouse and keyboard", async () => {
    const { out, solve } = bumpFolder();
    const [{ at, pressure, velocity }] = (await solve()).probes;
    const { page, canvas, control, pin, probeAt, probed, readings, calls } = await openView(browser, out);
    const [x, y] = await probeAt(at);
    const read = await readings();
    expect(read.Pressure / pressure).toBeCloseTo(1, 5);
    expect(read['Velocity y'] / velocity[1]).toBeCloseTo(1, 5);
    await control('Field').selectOption('Pressure');
    expect(await control('Legend').textContent()).toContain('Pressure, Pa');

    await page.mouse.move(100, 300);
    await page.mouse.down();
    await page.mouse.move(40, 280, { steps: 2 });
    await page.mouse.up();
    expect(await pin()).toEqual(near([x - 60, y - 20], 1));
    await page.mouse.wheel(0, 100);
    await expect.poll(async () => (await pin())[0], SLOWLY).toBeLessThan(x - 80);
    const shrunk = await pin();
    expect((shrunk[1] - 280) / (shrunk[0] - 40)).toBeCloseTo((y - 300) / (x - 100), 2);
    for (const key of ['0', 'ArrowRight', 'ArrowUp']) await canvas.press(key);
    expect(await pin()).toEqual(near([x - 40, y + 40], 1));

    await control('Close the probe').click();
    await page.mouse.click(x - 40, y + 40);
    expect(await probed('xy')).toEqual(near(at, 1.6));
    const drawn = await calls();
    await page.mouse.move(200, 300);
    await page.waitForResponse(/state$/);
    expect(await calls()).toEqual(drawn);
  });

  it('colours node and cell fields as the legend says, whatever one outlier does', async () => {
    const mesh = boxMesh({ size: 16, shape: 'mixed' });
    const slope = atNodes(mesh, 'slope', (x, y) => (x === 1 && y === 1 ? 500 : x));
    const holed = atNodes(mesh, 'holed', (x, y) => (x < 0.5 ? Number.NaN : y));
    const folder = solutionFolder(mesh, [slope, holed, atCells(mesh, 'side', (x) => Number(x > 0.5))]);
    const { control, type, probeAt, readings, coloursAt } = await openView(browser, folder);
    await control('Mesh').click();
    const places = [await probeAt([0.3, 0.4]), await probeAt([0.51, 0.4])];
    expect(await readings()).toEqual({ slope: 0.51, holed: 0.4, side: 1 });
    expect(await control('Legend').textContent()).toContain('max 500');
    expect(await coloursAt(...places)).toEqual([colourOf(0.3), colourOf(0.51)]);
    await type('High end of the colours', 2);
    expect(await coloursAt(places[0])).toEqual([colourOf(0.15)]);
    await control('Field').selectOption('side');
    expect(await coloursAt(...places)).toEqual([colourOf(0), colourOf(1)]);
    await control('Field').selectOption('holed');
    expect(await coloursAt(...places)).toEqual([[153, 153, 153], colourOf(0.4)]);
    await probeAt([2, 2]);
    expect(Object.keys(await readings())).toEqual(['Outside the mesh']);
  });

  it('zooms in on a cell that single precision cannot tell from its wall', async () => {
    const [wall, first] = [5, 1e-8];
    const heightOf = (row) => (first * (10 ** row - 1)) / 9;
    const mesh = boxMesh({ size: [40, 9], shape: 'box', map: ([x, y]) => [x, wall + heightOf(Math.round(9 * y))] });
    expect(Math.fround(wall + first)).toBe(wall);
    const folder = solutionFolder(mesh, [atCells(mesh, 'first', (_, y) => Number(y < wall + first))]);
    const { canvas, control, pin, probeAt, readings, coloursAt } = await openView(browser, folder);
    await control('Mesh').click();
    await probeAt([0.31, wall]);
    for (let round = 0; round < 5; round++) {
      await canvas.evaluate(
        (target, [clientX, clientY]) => {
          for (let k = 0; k < 4; k++) target.dispatchEvent(new WheelEvent('wheel', { clientX, clientY, deltaY: -300 }));
        },
        (await pin()).map(Math.round),
      );
    }
    const [x, bottom] = await pin();
    const [, top] = await probeAt([0.31, wall + first]);
    expect(bottom - top).toBeGreaterThan(30);
    const column = [bottom + 2, bottom - 2, top + 2, top - 2].map((y) => [x, y]);
    expect(await coloursAt(...column)).toEqual([[0, 0, 0], colourOf(1), colourOf(1), colourOf(0)]);
    await probeAt([0.31, wall + first / 2]);
    expect(await readings()).toEqual({ first: 1 });
  });

  it('fits a phone, and follows a tap and a pinch', async () => {
    const mesh = boxMesh({});
    const phone = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
    const { page, canvas, pin } = await openView(browser, solutionFolder(mesh, [atNodes(mesh, 'u', (x) => x)]), phone);
    await canvas.waitFor();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.touchscreen.tap(170, 250);
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...xs) =>
      screen.send('Input.dispatchTouchEvent', { type, touchPoints: xs.map((x, id) => ({ x, y: 230, id })) });
    await touch('touchStart', 110, 190);
    for (const gap of [50, 60, 70, 80]) await touch('touchMove', 150 - gap, 150 + gap);
    await touch('touchEnd');
    expect(await pin()).toEqual(near([190, 270], -0.7));
  });

  it('slices mixed 3D cells, probes the slice, and orbits', async () => {
    const mesh = boxMesh({ dimension: 3, shape: 'mixed' });
    const linear = (x, y, z) => (x + 2 * y + 4 * z) / 7;
    const folder = solutionFolder(mesh, [
      atNodes(mesh, 'u', linear),
      atCells(mesh, 'upper', (_, __, z) => Number(z > 0.5)),
    ]);
    const { page, canvas, control, type, pin, probeAt, probed, readings, coloursAt } = await openView(browser, folder);
    await control('Contours').click();
    await control('Slices').click();
    await type('y of the slice', 0.3);
    const point = [0.4, 0.3, 0.6];
    const place = await probeAt(point);
    expect(await coloursAt(place)).toEqual([colourOf(linear(...point))]);
    await control('Field').selectOption('upper');
    expect(await coloursAt(place)).toEqual([colourOf(1)]);

    await control('Close the probe').click();
    await page.mouse.click(...place);
    expect(await probed('xyz')).toEqual(near(point, 1.6));
    expect(await readings()).toEqual({ u: expect.closeTo(linear(...point), 2), upper: 1 });
    await canvas.press('ArrowLeft');
    const turned = await pin();
    expect(Math.hypot(turned[0] - place[0], turned[1] - place[1])).toBeGreaterThan(3);

    // Without the slice, the eye goes through the near boundaries to a far one.
    await control('Slice in y').uncheck();
    await pin();
    await page.mouse.click(...turned);
    const [x, y, z] = await probed('xyz');
    expect(x === 1 || y === 1 || z === 0).toBe(true);
    for (const name of mesh.boundaryNames) await control(name).uncheck();
    expect(await coloursAt(turned)).toEqual([[0, 0, 0]]);
  });

  it('follows a run to its result, keeping the view and freeing each frame', async () => {
    const { out, solve } = bumpFolder();
    await solve(BUMP, 1);
    const { page, server, canvas, control, pin, probeAt, readings, calls } = await openView(browser, out);
    const textOf = (selector) => page.locator(selector).textContent();
    await control('Field').selectOption('cp');
    await canvas.press('+');
    const place = await probeAt(BUMP.output.probes[0]);
    const held = async () => calls().then(({ createBuffer, deleteBuffer }) => createBuffer - deleteBuffer);
    const [early, buffers] = [await readings(), await held()];
    expect(await textOf('#status')).toMatch(/Running|Unfinished/);
    expect(await page.locator('.headline.tentative small').count()).toBe(3);
    expect(await page.locator('#report').isVisible()).toBe(false);

    await solve(BUMP, 3);
    await expect.poll(readings, SLOWLY).not.toEqual(early);
    await expect.poll(() => textOf('#side'), SLOWLY).toContain('3 iterations');
    const { forces, probes } = await solve();
    await expect.poll(async () => (await readings()).Pressure / probes[0].pressure, SLOWLY).toBeCloseTo(1, 5);
    await expect.poll(() => textOf('#status'), SLOWLY).toBe('Converged');
    expect(await textOf('.headline')).toContain(`CD${forces.cd.toFixed(6).replace('-', '−')}CM`);
    expect([await pin(), await control('Field').inputValue(), await held()]).toEqual([near(place, 1), 'cp', buffers]);

    const report = page.waitForEvent('popup');
    await page.evaluate(() => window.open(document.querySelector('#report').href));
    expect(await (await report).locator('.status').textContent()).toContain('Converged');
    await (await report).close();
    server.close();
    await expect.poll(() => textOf('#fault'), SLOWLY).toContain('has been stopped');
  });

  it("lists a sweep's points in order, and never leaves one's numbers under another's name", async () => {
    const { directory, out } = bumpFolder();
    writeFileSync(join(directory, 'case.json'), JSON.stringify(BUMP));
    const words = 'sweep case.json --vary flow.alpha=0.5,-2,-0.25 --out out --threads 1 --json'.split(' ');
    const printed = execFileSync(process.execPath, [packagePath('bin', 'shockmesh.js'), ...words], {
      cwd: directory,
      stdio: 'pipe',
    });
    const [last, , middle] = JSON.parse(printed).runs;
    const { page, control, probeAt, readings } = await openView(browser, out);
    await probeAt(BUMP.output.probes[0]);
    const list = control('Point of the sweep');
    expect(await list.locator('option').allTextContents()).toEqual(['alpha = -2', 'alpha = -0.25', 'alpha = 0.5']);
    await list.selectOption('alpha = 0.5');
    await expect
      .poll(async () => (await readings())['Velocity y'] / last.probes[0].velocity[1], SLOWLY)
      .toBeCloseTo(1, 4);
    expect(await page.title()).toBe('Converged: bump.su2 at Mach 0.6, 0.5°');
    for (const link of await page.locator('a:visible').all())
      expect((await fetch(await link.evaluate(({ href }) => href), { method: 'HEAD' })).status).toBe(200);

    writeFileSync(join(out, middle.folder, 'result.json'), '{');
    await list.selectOption('alpha = -0.25');
    await expect.poll(() => page.locator('#fault').textContent(), SLOWLY).toContain('result.json: this is not');
    expect([await page.locator('.headline').isVisible(), await page.title()]).toEqual([false, 'shockmesh']);
  });

  it("keeps users' names as text, and marks what did not converge", async () => {
    const name = '<img/src=x/onerror=alert(1)>';
    const box = boxMesh({ dimension: 3, size: 2 });
    const { out, solve } = bumpFolder({ ...box, boundaryNames: box.boundaryNames.with(2, name) });
    const boundaries = {
      ...Object.fromEntries(box.boundaryNames.toSpliced(2, 1).map((own) => [own, 'farfield'])),
      [name]: 'wall',
    };
    const result = await solve({
      mesh: 'bump.su2',
      flow: { mach: 0.5, sideslip: 5 },
      boundaries,
      solver: { maxIterations: 1 },
    });
    writeFileSync(join(out, 'result.json'), JSON.stringify({ ...result, message: name, notices: [name] }));
    writeFileSync(join(out, 'case.yaml'), readFileSync(join(out, 'case.yaml'), 'utf8').replace('bump.su2', '<i>.su2'));
    const { page, control } = await openView(browser, out);
    await control('Slices').click();
    await control(name).waitFor();
    expect([await page.getByText(name).count(), await page.locator('img, h1 i').count()]).toEqual([3, 0]);
    expect(await page.title()).toMatch(/^Not converged: <i>\.su2/);
    expect(await page.locator('.headline small').allTextContents()).toEqual(Array(4).fill(' not converged'));
  });

  it('plays a run in time, and goes to any of its snapshots', async () => {
    const { out, solve } = bumpFolder();
    const initial = { where: 'x < 0', pressure: 3e5 };
    const { probes } = await solve({ ...BUMP, initial, time: { end: 2e-3 }, output: { ...BUMP.output, snapshots: 4 } });
    const { page, control, probeAt, readings } = await openView(browser, out);
    const pressure = async () => (await readings()).Pressure;
    await probeAt([-1, 0.3]);
    expect(await page.locator('.badge').textContent()).toBe('Finished');
    await control('Time').fill('0');
    await expect.poll(pressure, SLOWLY).toBe(3e5);
    await probeAt(probes[0].at);
    await control('Play').click();
    await expect.poll(() => page.locator('.player output').textContent(), SLOWLY).toBe('0.002 s');
    expect((await pressure()) / probes[0].pressure).toBeCloseTo(1, 5);
    await control('Play').waitFor();
  });

  it('says so where there is no WebGL, and still gives the numbers', async () => {
    const { out, solve } = bumpFolder();
    await solve();
    const { page } = await openView(browser, out, { noWebGl: true });
    expect(await page.locator('.viewer-notice').textContent()).toContain('no WebGL');
    expect(await page.locator('.headline').textContent()).toMatch(/^CL.*\d/);
  });
});
