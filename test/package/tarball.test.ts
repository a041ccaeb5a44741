import { expect, it } from 'vitest';
import { installedPackage, output } from '../support/installed.js';

const installed = installedPackage();

it('installs its command', async () => {
  expect(await output('npx', ['shockmesh', '--version'], installed.folder)).toMatch(/^\d+\.\d+\.\d+/);
});
