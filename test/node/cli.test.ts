import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { writeMesh } from '../../src/formats/index.js';
import { readMeshFile } from '../../src/node/mesh-files.js';
import { packagePath } from '../../src/node/package-files.js';
import { overBump } from '../support/flows.js';
import { boxMesh } from '../support/meshes.js';
import { scratchFolder } from '../support/scratch.js';
import { readTable } from '../support/tables.js';

const BIN = packagePath('bin', 'shockmesh.js');
const CASE = `mesh: bump.su2
flow:
  mach: 0.6
boundaries: { xmin: inflow, xmax: outflow, ymin: wall, ymax: slip }
output: { probes: [[0, 0.5]] }
`;
const bump = () => boxMesh({ size: [24, 8], map: overBump });

let folder;
const path = (name) => join(folder, name);
const read = (name) => readFileSync(path(name), 'utf8');
const start = (bin, line) => spawnSync(process.execPath, [bin, ...line.split(' ')], { cwd: folder, encoding: 'utf8' });
const shockmesh = (line) => start(BIN, line);

function jsonOf(line, status = 0) {
  const ended = shockmesh(`${line} --json`);
  expect(ended.status, ended.stderr).toBe(status);
  return JSON.parse(ended.stdout);
}

function expectRefusal({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr.trim().split('\n')).toHaveLength(1);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(existsSync(path('shockmesh-out'))).toBe(false);
}

beforeEach(() => {
  folder = scratchFolder();
  writeFileSync(path('case.yaml'), CASE);
  writeFileSync(path('bump.su2'), writeMesh(bump(), 'bump.su2'));
});

describe('run', () => {
  it('writes every file, and they tell of one solution', async () => {
    const result = jsonOf('run case.yaml --out a/b --backend wasm --threads 2');
    expect(readdirSync(path('a/b')).sort().join(' ')).toBe(
      'case.yaml checkpoint.zip history.csv report.html result.json solution.vtu surface.csv',
    );
    expect(JSON.parse(read('a/b/result.json'))).toEqual(result);
    expect(result).toMatchObject({ formatVersion: 1, status: 'converged', backend: 'wasm', threads: 2 });
    expect(result.mesh).toEqual({ dimension: 2, nodes: 225, cells: 384 });
    expect(result.residualDrop).toBeGreaterThanOrEqual(8);

    const history = readTable(path('a/b/history.csv'));
    expect(history).toHaveLength(result.iterations + 1);
    expect(history.at(-1).cl).toBeCloseTo(result.forces.cl, 8);
    const wall = readTable(path('a/b/surface.csv'));
    const lift = wall.slice(1).reduce((sum, { x, cp }, k) => sum - 0.5 * (cp + wall[k].cp) * (x - wall[k].x), 0);
    expect(lift).toBeCloseTo(result.forces.cl, 2);
    const { fields } = await readMeshFile(path('a/b/solution.vtu'), () => {});
    expect(fields.find(({ name }) => name === 'pressure').values[12]).toBeCloseTo(wall[12].pressure, 1);
    expect(read('a/b/report.html')).toContain(result.forces.cl.toFixed(5));
    expect(read('a/b/report.html')).not.toMatch(/(src|href)="http|NaN/);
    expect(jsonOf('run a/b/case.yaml --backend wasm --threads 2').forces).toEqual(result.forces);
  });

  it('prints progress apart from the forces, and none when quiet', () => {
    const { stdout, stderr } = shockmesh('run case.yaml');
    expect(stdout).toMatch(/^Converged.*\nCL = .*\nCD = /);
    expect(stderr).toMatch(/iteration 1 /);
    expect(shockmesh('run case.yaml --quiet')).toMatchObject({ status: 0, stderr: '' });
  });

  it('prints the whole case on a dry run, and writes nothing', () => {
    const { status, stdout } = shockmesh('run case.yaml --dry-run --set flow.mach=0.3 --set scheme.flux=hllc');
    expect(status).toBe(0);
    expect(parse(stdout)).toMatchObject({ flow: { mach: 0.3, gamma: 1.4 }, scheme: { flux: 'hllc', order: 2 } });
    expect(readdirSync(folder).sort()).toEqual(['bump.su2', 'case.yaml']);
  });

  it('exits with 3 when it runs out of iterations, and a restart ends as one run does', () => {
    expect(jsonOf('run case.yaml --set solver.maxIterations=3', 3)).toMatchObject({
      status: 'not-converged',
      iterations: 3,
    });
    jsonOf('run case.yaml --restart');
    jsonOf('run case.yaml --out whole');
    expect(read('shockmesh-out/history.csv')).toBe(read('whole/history.csv'));
  });

  it('exits with 3 when it diverges, and neither prints nor stores NaN', () => {
    const { status, stdout, stderr } = shockmesh('run case.yaml --set solver.method=explicit --set solver.cfl=1e5');
    expect(status).toBe(3);
    expect(stdout).toMatch(/^Diverged/);
    expect(stdout).not.toContain('CL');
    expect(stderr).toMatch(/broke down at \(/);
    const files = ['result.json', 'history.csv', 'surface.csv', 'report.html'].map((name) =>
      read(`shockmesh-out/${name}`),
    );
    for (const text of [stdout, stderr, ...files]) expect(text).not.toMatch(/NaN|Infinity|\bnull\b/);
  });

  it.skipIf(process.platform === 'win32')('keeps a checkpoint when it is interrupted', async () => {
    const slow = 'run case.yaml --set solver.method=explicit --set solver.cfl=0.001 --set solver.maxIterations=';
    const child = spawn(process.execPath, [BIN, ...`${slow}100000000`.split(' ')], { cwd: folder });
    child.stderr.on('data', (text) => `${text}`.includes('iteration') && !child.killed && child.kill('SIGINT'));
    expect((await once(child, 'exit'))[0]).toBe(130);
    expect(jsonOf(`${slow}0 --restart`, 3).iterations).toBeGreaterThan(0);
  });

  it('runs the same when its kept bytecode is refused or missing', () => {
    const forcesOf = (...words) =>
      JSON.parse(spawnSync(process.execPath, [...words, 'run', 'case.yaml', '--json'], { cwd: folder }).stdout).forces;
    const forces = forcesOf(BIN);
    // V8 refuses bytecode that was made under other flags, as it does that of another version.
    expect(forcesOf('--no-lazy-feedback-allocation', BIN)).toEqual(forces);
    for (const part of ['bin', 'dist', 'package.json'])
      cpSync(packagePath(part), path(`bare/${part}`), { recursive: true });
    rmSync(path('bare/dist/cli.cache'));
    expect(forcesOf(path('bare/bin/shockmesh.js'))).toEqual(forces);
  });

  it('falls back to Wasm without the addon, unless the addon was asked for', () => {
    mkdirSync(path('copy'));
    for (const part of ['bin', 'dist', 'package.json'])
      cpSync(packagePath(part), path(`copy/${part}`), { recursive: true });
    symlinkSync(packagePath('node_modules'), path('copy/node_modules'), 'junction');
    rmSync(path('copy/dist/addons'), { recursive: true, force: true });
    const bin = path('copy/bin/shockmesh.js');
    expectRefusal(start(bin, 'run case.yaml --backend native'), /native back end is not available/);
    expect(JSON.parse(start(bin, 'run case.yaml --json').stdout)).toMatchObject({
      status: 'converged',
      backend: 'wasm',
    });
  });
});

describe('bad input exits with 2 and one line:', () => {
  it.each([
    ['a misspelt key', CASE.replace('mach', 'mahc'), /case\.yaml:3: flow\.mahc: .*"mach"/],
    ['a missing boundary', CASE.replace(', ymax: slip', ''), /case\.yaml:4: .*no condition.*"ymax"/],
    ['a missing mesh', CASE.replace('bump', 'lump'), /lump\.su2: .*no such file/],
  ])('%s', (_, text, message) => {
    writeFileSync(path('case.yaml'), text);
    expectRefusal(shockmesh('run case.yaml'), message);
  });

  it('a truncated mesh', () => {
    writeFileSync(path('bump.su2'), read('bump.su2').slice(0, 9000));
    expectRefusal(shockmesh('run case.yaml'), /bump\.su2.*(ends|truncated|cut short)/);
  });

  it('an inverted cell', () => {
    const mesh = bump();
    mesh.coordinates[2 * 110] += 0.4;
    writeFileSync(path('bump.su2'), writeMesh(mesh, 'bump.su2'));
    expectRefusal(shockmesh('run case.yaml'), /bump\.su2.*inverted/);
    expect(jsonOf('check bump.su2', 2).valid).toBe(false);
  });

  it.each([
    ['run case.yaml --threads 0', /threads/],
    ['run case.yaml --backend gpu', /--backend/],
    ['run case.yaml --set flow.alpah=1', /--set: flow\.alpah/],
    ['run case.yaml --out case.yaml', /case\.yaml: cannot make this folder/],
    ['mesh case.yaml -o a.su2', /already has its mesh/],
    ['init wedgie', /"wedge"/],
  ])('%s', (line, message) => {
    expectRefusal(shockmesh(line), message);
  });
});

it('airfoil goes from a name to forces and a report', () => {
  const { status, forces } = jsonOf('airfoil naca0012 --mach 0.8 --alpha 1.25 --no-adapt --threads 1');
  expect(status).toBe('converged');
  expect(Math.abs(forces.cl - 0.35)).toBeLessThan(0.02);
  expect(Math.abs(forces.cd - 0.0226)).toBeLessThan(0.001);
  expect(read('shockmesh-out/report.html')).toContain('naca0012');
});

it('init lists the examples, copies one with its mesh, and overwrites nothing', () => {
  expect(shockmesh('init').stdout).toMatch(/^wedge +An oblique shock/m);
  expect(shockmesh('init wedge').status).toBe(0);
  expect(jsonOf('run wedge.yaml --dry-run').mesh).toBe('ramp.su2');
  writeFileSync(path('wedge.yaml'), 'edited');
  expectRefusal(shockmesh('init wedge'), /wedge\.yaml/);
  expect(read('wedge.yaml')).toBe('edited');
});

it('mesh, convert and check agree on a generated mesh', () => {
  writeFileSync(path('case.yaml'), 'geometry: { airfoil: naca0012, farfield: 10 }\nflow: { mach: 0.5 }');
  const made = jsonOf('mesh case.yaml -o a.su2 --set generate.surfacePoints=48');
  expect(shockmesh('convert a.su2 a.msh').status).toBe(0);
  const { valid, nodes, boundaries, volume } = jsonOf('check a.msh');
  expect({ valid, nodes, boundaries }).toEqual({ valid: true, nodes: made.nodes, boundaries: made.boundaries });
  expect(volume / (100 * Math.PI)).toBeCloseTo(1, 1);
});
