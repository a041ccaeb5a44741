import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = process.env.SHOCKMESH_DATA;

/** Tests on public data are skipped unless SHOCKMESH_DATA names its folder. */
export const hasData = root !== undefined && existsSync(root);

export const dataPath = (...parts) => join(resolve(root ?? '.'), ...parts);
