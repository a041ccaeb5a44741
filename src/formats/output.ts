const PIECE = 1 << 16;

/** What a file is to hold. Large files come in pieces, so that no array is copied just to be written. */
export type FileContent = string | Uint8Array | readonly Uint8Array[];

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Gathers a file from text and binary pieces, without ever holding it as one string. */
export class Output {
  /** Holds the binary numbers that `reserve` makes room for. */
  readonly view = new DataView(new ArrayBuffer(PIECE));
  private readonly pieces: Uint8Array[] = [];
  private pending = '';
  private filled = 0;

  text(text: string): void {
    if (this.filled > 0 || this.pending.length > PIECE) this.flush();
    this.pending += text;
  }

  line(text: string): void {
    this.text(`${text}\n`);
  }

  /** Where in `view` to put the next `length` bytes. */
  reserve(length: number): number {
    if (this.pending || this.filled + length > PIECE) this.flush();
    this.filled += length;
    return this.filled - length;
  }

  /** Adds an array's bytes. They are copied only by `finish`. */
  raw(array: ArrayBufferView): void {
    this.flush();
    this.pieces.push(bytesOf(array));
  }

  finish(): Uint8Array {
    return joinBytes(this.finishInPieces());
  }

  finishInPieces(): Uint8Array[] {
    this.flush();
    return this.pieces;
  }

  private flush(): void {
    if (this.pending) this.pieces.push(new TextEncoder().encode(this.pending));
    if (this.filled > 0) this.pieces.push(bytesOf(this.view).slice(0, this.filled));
    this.pending = '';
    this.filled = 0;
  }
}

/** The fewest digits that read back exactly. */
export function numberText(value: number): string {
  return Object.is(value, -0) ? '-0' : `${value}`;
}

/** Row `row` of an array with `width` numbers per row. */
export function rowText(values: Float64Array, row: number, width: number): string {
  let text = numberText(values[row * width]);
  for (let k = 1; k < width; k++) text += ` ${numberText(values[row * width + k])}`;
  return text;
}
