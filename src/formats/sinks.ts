import type { Elements, Mesh } from '../mesh/mesh.js';
import { numberText, Output } from './output.js';
import type { BinaryLayout } from './values.js';

/** Takes a stream of numbers, so that one writer serves a format's text and binary forms. */
export interface Sink {
  int(value: number): void;
  /** A count or tag, which binary files may store in 64 bits. */
  size(value: number): void;
  real(value: number): void;
  /** Ends a line of text, if one is open. */
  end(): void;
}

function textSink(out: Output): Sink {
  let row = '';
  const put = (value: number): void => {
    row = row ? `${row} ${numberText(value)}` : numberText(value);
  };
  const end = (): void => {
    if (row) out.line(row);
    row = '';
  };
  return { int: put, size: put, real: put, end };
}

function binarySink(
  out: Output,
  { littleEndian, intBytes = 4, sizeBytes = intBytes, realBytes = 8 }: BinaryLayout,
): Sink {
  const { view } = out;
  const short = (value: number): void => view.setInt32(out.reserve(4), value, littleEndian);
  const long = (value: number): void => view.setBigInt64(out.reserve(8), BigInt(value), littleEndian);
  const single = (value: number): void => view.setFloat32(out.reserve(4), value, littleEndian);
  const double = (value: number): void => view.setFloat64(out.reserve(8), value, littleEndian);
  return {
    int: intBytes === 4 ? short : long,
    size: sizeBytes === 4 ? short : long,
    real: realBytes === 4 ? single : double,
    end: () => {},
  };
}

/** Binary numbers in the given layout or, without one, text. */
export function sinkFor(out: Output, layout?: BinaryLayout): Sink {
  return layout ? binarySink(out, layout) : textSink(out);
}

/** A node's first `axes` coordinates. A 2D mesh lies at z = 0. */
export function putPoint(sink: Sink, { dimension, coordinates }: Mesh, node: number, axes = 3): void {
  for (let d = 0; d < axes; d++) sink.real(d < dimension ? coordinates[node * dimension + d] : 0);
}

/** An element's corners, in the file's order and counted from 1. */
export function putCorners(put: Sink['int'], elements: Elements, element: number, order: readonly number[]): void {
  const first = elements.offsets[element];
  for (let k = 0; k < order.length; k++) put(elements.nodes[first + order[k]] + 1);
}

/** A long list, in lines short enough for any reader. */
export function putList(sink: Sink, kind: 'int' | 'real', values: ArrayLike<number>, perLine = 4): void {
  const put = sink[kind];
  for (let k = 0; k < values.length; k++) {
    put(values[k]);
    if (k % perLine === perLine - 1) sink.end();
  }
  sink.end();
}

/** The bytes of the numbers that `write` gives. */
export function encodeNumbers(layout: BinaryLayout | undefined, write: (sink: Sink) => void): Uint8Array {
  const out = new Output();
  write(sinkFor(out, layout));
  return out.finish();
}
