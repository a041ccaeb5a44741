import { instantiateSync } from '@assemblyscript/loader';
import { ShockmeshError } from '../errors.js';
import type { ArrayType, Backend, Job, Kernel, KernelArray } from './backend.js';
import { OVERREAD } from './codes.js';

const PAGE = 65536;
const MAX_PAGES = 65536;
/** Room for the module's own data. It matches `initialMemory` in the build. */
const FIRST_PAGES = 4;

/** The functions of asm/pool.ts. */
type PoolExports = {
  heapBase(): number;
  controlBytes(threads: number): number;
  run(control: number, threads: number, words: number, arrays: number): void;
  help(control: number, threads: number, id: number): void;
  close(control: number): void;
};

/** All that a worker needs in order to join the pool. It can be posted. */
export interface HelperTicket {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly control: number;
  readonly threads: number;
  readonly id: number;
}

/** The loader's other way would look for a `Response`, which makes Node load all of its `fetch`. */
function poolOf(module: WebAssembly.Module, memory: WebAssembly.Memory): PoolExports {
  return instantiateSync<PoolExports>(module, { env: { memory } }).exports;
}

/** What a worker does with its ticket. It returns when the back end closes. */
export function serveAsHelper({ module, memory, control, threads, id }: HelperTicket): void {
  poolOf(module, memory).help(control, threads, id);
}

const outOfMemory = (): ShockmeshError =>
  new ShockmeshError(
    'out-of-memory',
    'The case needs more memory than the Wasm back end can have (at most 4 GiB). Use the native back end ' +
      '(--backend native), or a smaller mesh.',
  );

class WasmBackend implements Backend {
  readonly name = 'wasm';
  readonly control: number;
  private top: number;

  constructor(
    readonly threads: number,
    private readonly memory: WebAssembly.Memory,
    private readonly maximum: number,
    private readonly pool: PoolExports,
  ) {
    this.top = pool.heapBase();
    this.control = this.reserve(pool.controlBytes(threads));
  }

  /** Growing a shared memory leaves the views of its older buffers valid. */
  private reserve(bytes: number): number {
    const address = Math.ceil(this.top / 64) * 64;
    const end = address + bytes + OVERREAD;
    const pages = this.memory.buffer.byteLength / PAGE;
    const needed = Math.ceil(end / PAGE);
    try {
      if (needed > pages) this.memory.grow(Math.max(needed, Math.min(this.maximum, Math.ceil(1.25 * pages))) - pages);
    } catch {
      throw outOfMemory();
    }
    this.top = end;
    return address;
  }

  allocate<T extends KernelArray>(type: ArrayType<T>, length: number): T {
    const address = this.reserve(length * type.BYTES_PER_ELEMENT);
    return new type(this.memory.buffer, address, length);
  }

  prepare({ words, arrays }: Job): Kernel {
    const code = this.allocate<Int32Array>(Int32Array, words.length + arrays.length);
    code.set(words);
    code.set(
      arrays.map((array) => array.byteOffset),
      words.length,
    );
    const { pool, control, threads } = this;
    const start = code.byteOffset;
    const table = start + words.byteLength;
    return () => pool.run(control, threads, start, table);
  }

  /** A Wasm memory cannot give pages back. */
  discard(): void {}

  close(): void {
    this.pool.close(this.control);
  }
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** Functions are compiled at their first call, so this is quicker than waiting for another thread to do it. */
async function compileKernels(): Promise<WebAssembly.Module> {
  return new WebAssembly.Module((await import('./wasm-bytes.js')).wasmBytes());
}

/** More than a volume takes in any model, and room for a small case's fixed needs. */
const pagesFor = (volumes: number): number => 512 + Math.ceil((volumes * 32_768) / PAGE);

/**
 * A shared memory cannot move, so browsers set its whole maximum aside at once. Phones refuse 4 GiB. They are then
 * asked for what this mesh may need, which leaves room for the next mesh, and after that for less and less.
 */
function sharedMemory(volumes: number): { memory: WebAssembly.Memory; maximum: number } {
  for (let maximum = MAX_PAGES; maximum >= FIRST_PAGES; maximum = Math.min(maximum >> 1, pagesFor(volumes))) {
    try {
      return { memory: new WebAssembly.Memory({ initial: FIRST_PAGES, maximum, shared: true }), maximum };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw outOfMemory();
}

/** `startHelper` must start a worker that calls `serveAsHelper`. Work begins without waiting for the workers. */
export async function openWasmBackend(
  threads: number,
  startHelper: (ticket: HelperTicket) => void,
  volumes = Number.POSITIVE_INFINITY,
): Promise<Backend> {
  compiled ??= compileKernels();
  const module = await compiled;
  const { memory, maximum } = sharedMemory(volumes);
  const backend = new WasmBackend(threads, memory, maximum, poolOf(module, memory));
  for (let id = 1; id < threads; id++) startHelper({ module, memory, control: backend.control, threads, id });
  return backend;
}
