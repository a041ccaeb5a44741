/** Sections whose forces are known exactly or from the literature, as coordinate files. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let folder;

export function sectionFile(name, points) {
  folder ??= mkdtempSync(join(tmpdir(), 'shockmesh-sections-'));
  const path = join(folder, `${name}.dat`);
  writeFileSync(path, `${name}\n${points.map((point) => point.map((x) => x.toFixed(12)).join(' ')).join('\n')}\n`);
  return path;
}

/** The NACA 0012 equation carried on to its sharp edge (Vassberg and Jameson, 2010), or that scaled to unit chord. */
export function extendedNaca0012(unitChord = false) {
  const end = 1.0089304115;
  const half = (x) => 0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
  const points = Array.from({ length: 401 }, (_, k) => {
    const x = (end * (1 + Math.cos((Math.PI * k) / 200))) / 2;
    return [x, k % 400 === 0 ? 0 : Math.sign(200 - k) * half(x)].map((value) => value / (unitChord ? end : 1));
  });
  return sectionFile(unitChord ? 'unit-0012' : 'extended-0012', points);
}

/** The Karman-Trefftz image of a circle through z = 1, a quarter of full size, with its exact incompressible lift. */
export function karmanTrefftz(centre, edgeAngle) {
  const n = 2 - edgeAngle / 180;
  const radius = Math.hypot(1 - centre[0], centre[1]);
  const start = Math.atan2(-centre[1], 1 - centre[0]);
  const points = Array.from({ length: 401 }, (_, k) => {
    if (k % 400 === 0) return [n / 4 + 0.5, 0];
    const angle = start + (Math.PI * k) / 200;
    const [x, y] = [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
    // w = ((z - 1) / (z + 1))^n, and the image is n (1 + w) / (1 - w).
    const size = (Math.hypot(x - 1, y) / Math.hypot(x + 1, y)) ** n;
    const turn = n * Math.atan2(2 * y, x * x + y * y - 1);
    const [a, b] = [size * Math.cos(turn), size * Math.sin(turn)];
    const scale = n / 4 / ((1 - a) ** 2 + b ** 2);
    return [scale * (1 - size ** 2) + 0.5, scale * 2 * b];
  });
  return {
    file: sectionFile(`karman-trefftz-${centre.join('_')}`, points),
    lift: (alpha) => 2 * Math.PI * radius * Math.sin((alpha * Math.PI) / 180 - start),
  };
}

const GAMMA = 1.4;

function solve(f, low, high) {
  for (let k = 0; k < 100; k++)
    [low, high] = f((low + high) / 2) < 0 ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return low;
}

/** Supersonic flow turned into itself by a weak shock (a positive angle), or away by a Prandtl-Meyer fan. */
function turned({ mach, pressure }, angle) {
  if (angle > 0) {
    const deflection = (b) =>
      Math.atan((2 * ((mach * Math.sin(b)) ** 2 - 1)) / Math.tan(b) / (mach ** 2 * (GAMMA + Math.cos(2 * b)) + 2));
    const wave = solve((b) => deflection(b) - angle, Math.asin(1 / mach), 1.1);
    const normal = (mach * Math.sin(wave)) ** 2;
    const after = Math.sqrt((2 + (GAMMA - 1) * normal) / (2 * GAMMA * normal - GAMMA + 1));
    return {
      mach: after / Math.sin(wave - angle),
      pressure: (pressure * (2 * GAMMA * normal - GAMMA + 1)) / (GAMMA + 1),
    };
  }
  const k = Math.sqrt((GAMMA + 1) / (GAMMA - 1));
  const fan = (m) => k * Math.atan(Math.sqrt(m * m - 1) / k) - Math.atan(Math.sqrt(m * m - 1));
  const next = solve((m) => fan(m) - fan(mach) + angle, 1, 20);
  return {
    mach: next,
    pressure: pressure * ((2 + (GAMMA - 1) * mach ** 2) / (2 + (GAMMA - 1) * next ** 2)) ** (GAMMA / (GAMMA - 1)),
  };
}

/** A diamond of unit chord, with its exact forces from shock-expansion theory. */
export function diamond(halfAngle) {
  const wedge = (halfAngle * Math.PI) / 180;
  const height = Math.tan(wedge) / 2;
  const forces = (mach, degrees) => {
    const alpha = (degrees * Math.PI) / 180;
    const [upper, lower] = [wedge - alpha, wedge + alpha].map((angle) => {
      const front = turned({ mach, pressure: 2 / (GAMMA * mach ** 2) }, angle);
      return [front.pressure, turned(front, -2 * wedge).pressure];
    });
    const axial = height * (upper[0] + lower[0] - upper[1] - lower[1]);
    const normal = (lower[0] + lower[1] - upper[0] - upper[1]) / 2;
    return {
      cl: normal * Math.cos(alpha) - axial * Math.sin(alpha),
      cd: axial * Math.cos(alpha) + normal * Math.sin(alpha),
    };
  };
  return {
    file: sectionFile(`diamond-${halfAngle}`, [
      [1, 0],
      [0.5, height],
      [0, 0],
      [0.5, -height],
      [1, 0],
    ]),
    forces,
  };
}
