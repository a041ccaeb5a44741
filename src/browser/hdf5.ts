/** Takes the place of src/formats/hdf5.ts in a browser, where a worker cannot import a package by its name. */
import { scriptUrl } from './script-url.js';

let address: string | undefined;

/** Fetches the library, which is large, on the first call. */
async function hdf5Url(): Promise<string> {
  address ??= scriptUrl((await import('script:h5wasm')).default);
  return address;
}

/** The address for a worker that is to read files of these names, if it needs one. */
export async function hdf5UrlFor(names: Iterable<string>): Promise<string | undefined> {
  return [...names].some((name) => /\.cgns(\.gz)?$/i.test(name)) ? hdf5Url() : undefined;
}

/** A worker has no copy of its own, and is told where the page's is. */
export function setHdf5Url(url: string | undefined): void {
  address = url;
}

export async function importHdf5(): Promise<typeof import('h5wasm')> {
  const url = await hdf5Url();
  return import(/* @vite-ignore */ /* webpackIgnore: true */ url);
}
