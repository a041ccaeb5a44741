import { ShockmeshError } from '../errors.js';
import type { ArrayType, Backend, Job, Kernel, KernelArray } from './backend.js';
import { OVERREAD } from './codes.js';

interface Engine {
  /**
   * Throws a `RangeError` for a job that would reach outside its arrays. The result keeps the arrays alive. An index
   * array is scanned only once, so from its first job on it must not change; nor may any buffer be transferred.
   */
  prepare(words: Int32Array, arrays: readonly KernelArray[]): object;
  run(job: object): void;
  close(): void;
}

/** The exports of native/addon.cpp. */
export interface Addon {
  /** Names the sources that it was compiled from. Jobs make sense only to the kernels of the same sources. */
  readonly fingerprint: string;
  /** Those that this processor can run, widest first. */
  readonly instructionSets: readonly string[];
  /** Readies fresh bytes for the kernels, and gives the distance to their first cache line. */
  adopt(bytes: Uint8Array): number;
  /** Gives the system the whole pages among these bytes, where it can take them. */
  discard(bytes: Uint8Array): void;
  /** Makes the process's fresh memory cheaper to touch. It changes the C allocator's settings, so is not for a library. */
  widenHeap(): void;
  Engine: new (threads: number, instructionSet: string) => Engine;
}

export class NativeBackend implements Backend {
  readonly name = 'native';
  private readonly engine: Engine;

  constructor(
    readonly threads: number,
    private readonly addon: Addon,
    instructionSet = addon.instructionSets[0],
  ) {
    this.engine = new addon.Engine(threads, instructionSet);
  }

  allocate<T extends KernelArray>(type: ArrayType<T>, length: number): T {
    let buffer: ArrayBuffer;
    try {
      buffer = new ArrayBuffer(length * type.BYTES_PER_ELEMENT + 64 + OVERREAD);
    } catch {
      throw new ShockmeshError(
        'out-of-memory',
        'The case needs more memory than this machine has. Use a smaller mesh.',
      );
    }
    return new type(buffer, this.addon.adopt(new Uint8Array(buffer)), length);
  }

  prepare({ words, arrays }: Job): Kernel {
    const job = this.engine.prepare(words, arrays);
    return () => this.engine.run(job);
  }

  discard({ buffer, byteOffset, byteLength }: Float32Array | Float64Array): void {
    this.addon.discard(new Uint8Array(buffer, byteOffset, byteLength));
  }

  close(): void {
    this.engine.close();
  }
}
