/** Gathers a file from text and binary pieces, without ever holding it as one string. */
export class Output {
  private readonly pieces: Uint8Array[] = [];
  private pending = '';

  line(text: string): void {
    this.pending += `${text}\n`;
    if (this.pending.length > 1 << 16) this.flush();
  }

  /** Adds an array's bytes. They are copied only by `finish`. */
  raw(array: ArrayBufferView): void {
    this.flush();
    this.pieces.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  }

  finish(): Uint8Array {
    this.flush();
    const bytes = new Uint8Array(this.pieces.reduce((sum, piece) => sum + piece.length, 0));
    let at = 0;
    for (const piece of this.pieces) {
      bytes.set(piece, at);
      at += piece.length;
    }
    return bytes;
  }

  private flush(): void {
    if (this.pending) this.pieces.push(new TextEncoder().encode(this.pending));
    this.pending = '';
  }
}

/** Row `row` of an array with `width` numbers per row, in the fewest digits that read back exactly. */
export function rowText(values: Float64Array, row: number, width: number): string {
  let text = '';
  for (let k = row * width; k < (row + 1) * width; k++) text += Object.is(values[k], -0) ? ' -0' : ` ${values[k]}`;
  return text.slice(1);
}

/** Two-component rows with a zero added, as viewers want of points and vectors. */
export function padToThree(pairs: Float64Array): Float64Array {
  const padded = new Float64Array(1.5 * pairs.length);
  for (let from = 0, to = 0; from < pairs.length; from += 2, to += 3) {
    padded[to] = pairs[from];
    padded[to + 1] = pairs[from + 1];
  }
  return padded;
}
