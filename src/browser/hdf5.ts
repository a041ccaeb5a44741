/** Takes the place of src/formats/hdf5.ts in a browser, where a worker cannot import a package by its name. */
import { scriptUrl } from './script-url.js';

let address: string | undefined;

/** Fetches the library, which is large, on the first call. */
export async function hdf5Url(): Promise<string> {
  address ??= scriptUrl((await import('script:h5wasm')).default);
  return address;
}

/** The run's worker has no copy of its own, and is told where the page's is. */
export function setHdf5Url(url: string | undefined): void {
  address = url;
}

export async function importHdf5(): Promise<typeof import('h5wasm')> {
  const url = await hdf5Url();
  return import(/* @vite-ignore */ /* webpackIgnore: true */ url);
}
