/** Reads the heads of Linux's executable files, which are in the ELF format. */
import { closeSync, openSync, readSync } from 'node:fs';

const MAGIC = 0x7f454c46;
const MACHINES: Readonly<Record<number, string>> = { 62: 'x64', 183: 'arm64' };
const HEADER_BYTES = 64;

function bytesAt(path: string, position: number, length: number): Buffer {
  const file = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, position));
  } finally {
    closeSync(file);
  }
}

/** A program names its C library's loader just after its headers. Node's own report takes a hundred times as long. */
function usesMusl(program: string): boolean {
  try {
    return bytesAt(program, 0, 2048).toString('latin1').includes('/ld-musl-');
  } catch {
    return false;
  }
}

/** The kind of machine that an addon must be compiled for, such as `linux-x64`, `linuxmusl-x64` or `darwin-arm64`. */
export function hostTarget(): string {
  const { platform, arch, execPath } = process;
  return `${platform}${platform === 'linux' && usesMusl(execPath) ? 'musl' : ''}-${arch}`;
}

/**
 * Says what is wrong with a library, of the faults that Linux's loader takes badly: it crashes on a file that is cut
 * short, and calls one for another processor missing. Other systems' loaders refuse both.
 */
export function faultOfLibrary(path: string): string | undefined {
  if (process.platform !== 'linux' || !Object.values(MACHINES).includes(process.arch)) return undefined;
  const head = bytesAt(path, 0, HEADER_BYTES);
  if (head.length < HEADER_BYTES) return 'is cut short';
  const header = new DataView(head.buffer, head.byteOffset);
  if (header.getUint32(0) !== MAGIC) return 'is not a Linux library';
  const machine = MACHINES[header.getUint16(18, true)] ?? 'another processor';
  if (machine !== process.arch) return `is for ${machine}, not ${process.arch}`;
  // The table of sections ends the file.
  const end = header.getUint32(40, true) + header.getUint16(58, true) * header.getUint16(60, true);
  return bytesAt(path, end - 1, 1).length === 0 ? 'is cut short' : undefined;
}
