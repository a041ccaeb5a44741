export type KernelArray = Float64Array | Float32Array | Int32Array;

export interface ArrayType<T extends KernelArray> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Work for the kernels, as `jobs.ts` writes it. The words name arrays by their place in `arrays`. */
export interface Job {
  readonly words: Int32Array;
  readonly arrays: readonly KernelArray[];
}

/** Runs prepared work on all threads, in place, and returns when it is done. It allocates nothing. */
export type Kernel = () => void;

/** What the Wasm module and the native addon both offer. Nothing above this layer knows which it has. */
export interface Backend {
  readonly name: 'wasm' | 'native';
  readonly threads: number;
  /** A zeroed array that kernels can use, aligned to a cache line and followed by `OVERREAD` spare bytes. */
  allocate<T extends KernelArray>(type: ArrayType<T>, length: number): T;
  prepare(job: Job): Kernel;
  /** Lets the system take back an array's memory until it is next written. What it holds is then undefined. */
  discard(array: Float32Array | Float64Array): void;
  /** Stops the threads. Arrays stay readable, and are freed when nothing refers to them. */
  close(): void;
}

export function copyOfIntegers(backend: Backend, values: ArrayLike<number>): Int32Array {
  const copy = backend.allocate<Int32Array>(Int32Array, values.length);
  copy.set(values);
  return copy;
}

export function allocateDoubles(backend: Backend, length: number): Float64Array {
  return backend.allocate<Float64Array>(Float64Array, length);
}

export function copyOfDoubles(backend: Backend, values: ArrayLike<number>): Float64Array {
  const copy = allocateDoubles(backend, values.length);
  copy.set(values);
  return copy;
}

export function inSequence(kernels: readonly Kernel[]): Kernel {
  return () => {
    for (const kernel of kernels) kernel();
  };
}
