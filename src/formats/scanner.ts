import { inputError } from '../errors.js';
import { decimalValue, makeDigits, POINT_PLACE, readDigits } from './decimal.js';
import { checkLimit, type LIMITS } from './limits.js';
import { decodeText, excerpt, narrowText } from './text.js';

const TAB = 9;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LONGEST_LINE = 4096;
const LONGEST_NUMBER = 400;

export const COPY_AGAIN = 'Copy or export the whole file again';
export const EXPORT_AGAIN = 'Mend it, or export the file again';

/** Reads words and numbers straight from the bytes of a text file, and knows which line it is on. */
export class Scanner {
  readonly bytes: Uint8Array;
  readonly place: string;
  at = 0;
  line = 1;
  /** What is being read, for messages: "the nodes", say. */
  section = 'the header';
  /** Set once binary data has made line numbers meaningless. */
  binary: boolean;
  private readonly digits = makeDigits();

  constructor(bytes: Uint8Array, place: string, binary = false) {
    this.binary = binary;
    const narrow = binary ? bytes : narrowText(bytes);
    // A plain view, so that a Node Buffer does not make the hot loops polymorphic.
    this.bytes = new Uint8Array(narrow.buffer, narrow.byteOffset, narrow.length);
    this.place = place;
  }

  fail(cause: string, remedy = EXPORT_AGAIN, line = this.line): never {
    const where = this.binary ? `byte ${this.at}` : `line ${line}`;
    throw inputError('invalid-file', `${this.place}, ${where}`, cause, remedy);
  }

  failTruncated(detail = `it ends in ${this.section}`): never {
    const last = this.bytes.at(-1);
    const pastLastLine = this.at >= this.bytes.length && (last === LINE_FEED || last === RETURN);
    this.fail(`the file is truncated: ${detail}`, COPY_AGAIN, this.line - Number(pastLastLine));
  }

  /** Refuses a count that the rest of the file is too short to hold, before anything is allocated for it. */
  checkCount(count: number, leastBytes: number, what: string, limit: keyof typeof LIMITS = 'elements'): number {
    const left = this.bytes.length - this.at;
    if (count < 0) this.fail(`the number of ${what} is negative`);
    if (count * leastBytes > left) {
      const cause = `the file is truncated, or this count is wrong: ${count} ${what} cannot fit in the ${left} bytes left`;
      this.fail(cause, COPY_AGAIN);
    }
    return checkLimit(count, limit, this.place);
  }

  /** Moves past `length` bytes, and gives the place of the first. */
  take(length: number): number {
    if (this.at + length > this.bytes.length) this.failTruncated();
    this.at += length;
    return this.at - length;
  }

  /** Skips blanks, and tells whether the line holds more. */
  moreOnLine(): boolean {
    const { bytes } = this;
    for (let at = this.at; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > SPACE || byte === LINE_FEED || byte === RETURN) {
        this.at = at;
        return byte > SPACE;
      }
    }
    this.at = bytes.length;
    return false;
  }

  /** Moves to the start of the next line. */
  skipLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    if (at < bytes.length) {
      at += bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
      this.line++;
    }
    this.at = at;
  }

  /** Skips blanks, line breaks and lines that begin with the byte `comment`, and tells whether the file holds more. */
  more(comment = -1): boolean {
    while (!this.moreOnLine() || this.bytes[this.at] === comment) {
      if (this.at >= this.bytes.length) return false;
      this.skipLine();
    }
    return true;
  }

  /** The next word, on this line or a later one. */
  word(): string {
    if (!this.more()) this.failTruncated();
    const { bytes, at: start } = this;
    while (bytes[this.at] > SPACE) this.at++;
    return decodeText(bytes.subarray(start, Math.min(this.at, start + LONGEST_LINE)));
  }

  /** Moves past the next word if it is `word`, which is given in lower case and matches in any. */
  accept(word: string): boolean {
    this.more();
    const { bytes, at } = this;
    for (let k = 0; k < word.length; k++) if ((bytes[at + k] | 32) !== (word.charCodeAt(k) | 32)) return false;
    if (bytes[at + word.length] > SPACE) return false;
    this.at += word.length;
    return true;
  }

  atLetter(): boolean {
    const lower = this.bytes[this.at] | 32;
    return lower >= 97 && lower <= 122;
  }

  /** The trimmed text up to the end of the line, or up to the byte `stop`. Neither is consumed. */
  text(stop = -1): string {
    const { bytes, at: start } = this;
    let end = start;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN && bytes[end] !== stop) end++;
    this.at = end;
    return decodeText(bytes.subarray(start, Math.min(end, start + LONGEST_LINE))).trim();
  }

  /** Reports that the rest of the line is not what was `expected`, or that the file was cut there. */
  failExpecting(expected: string, remedy = EXPORT_AGAIN): never {
    const found = this.text();
    if (this.at >= this.bytes.length) this.failTruncated();
    this.fail(`expected ${expected} in ${this.section}, but found ${found ? excerpt(found) : 'no more'}`, remedy);
  }

  /** The next whole number on this line. */
  integer(): number {
    const { bytes } = this;
    let { at } = this;
    if (bytes[at] === SPACE || bytes[at] === TAB) at++;
    if (!(bytes[at] > SPACE)) {
      this.moreOnLine();
      at = this.at;
    }
    const first = at;
    const negative = bytes[at] === MINUS;
    if (negative) at++;
    const start = at;
    let value = 0;
    for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) value = value * 10 + digit;
    if (at === start || at - start > 20 || bytes[at] > SPACE) {
      this.at = first;
      this.failExpecting('a whole number');
    }
    this.at = at;
    return negative ? -value : value;
  }

  /** As `real`, but "nan" and "inf" are numbers too. */
  anyReal(): number {
    this.moreOnLine();
    const { bytes, at } = this;
    const signed = bytes[at] === MINUS || bytes[at] === PLUS;
    if (!(bytes[at + Number(signed)] > ZERO + 9)) return this.real();
    const [, nan, infinite] = /^[+-]?(?:(nan)|(inf|infinity))$/i.exec(this.word()) ?? [];
    if (nan) return Number.NaN;
    if (infinite) return bytes[at] === MINUS ? -Infinity : Infinity;
    this.at = at;
    return this.real();
  }

  /** The next number on this line, correctly rounded. Fortran's `D` exponent is understood. */
  real(): number {
    this.moreOnLine();
    const { bytes } = this;
    let { at } = this;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;
    const start = at;
    at = readDigits(bytes, at, this.digits);
    const point = this.digits[POINT_PLACE];
    const end = at;
    let valid = end - start > Number(point >= 0) && end - start < LONGEST_NUMBER;
    let exponent = 0;
    const letter = bytes[at] | 32;
    if (letter === 100 || letter === 101) {
      const negative = bytes[++at] === MINUS;
      if (negative || bytes[at] === PLUS) at++;
      const from = at;
      while (bytes[at] >= ZERO && bytes[at] <= ZERO + 9) exponent = exponent * 10 + bytes[at++] - ZERO;
      valid &&= at > from;
      if (negative) exponent = -exponent;
    }
    if (!valid || bytes[at] > SPACE) this.failExpecting('a number');

    let value = decimalValue(this.digits, exponent - (point < 0 ? 0 : end - point - 1));
    if (value < 0) {
      value = Number(`${Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, end))}e${exponent}`);
      if (!Number.isFinite(value)) this.failExpecting('a finite number');
    }
    this.at = at;
    return sign * value;
  }
}
