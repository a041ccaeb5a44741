import { inputError } from '../../errors.js';
import { excerpt } from '../../formats/text.js';
import { suggest } from '../nearest.js';

interface Entry {
  readonly line: number;
  /** All that follows the `=`. */
  readonly text: string;
}

/** Each statement with the line that it starts on. `%` or `#` starts a comment; a last `\` joins the next line on. */
function statementsOf(text: string): Entry[] {
  const statements: { line: number; text: string }[] = [];
  let continued = false;
  for (const [k, line] of text.split('\n').entries()) {
    const bare = line.split(/%|(?:^|\s)#/, 1)[0].trim();
    if (bare === '') continue;
    const own = bare.endsWith('\\') ? bare.slice(0, -1) : bare;
    if (continued && !bare.includes('=')) statements[statements.length - 1].text += ` ${own}`;
    // A list's closing bracket may stand on a line of its own.
    else if (/^[\s(){},]*$/.test(bare)) continue;
    else statements.push({ line: k + 1, text: own });
    continued = own !== bare;
  }
  return statements;
}

/** A comma between digits is a decimal mark in a lone number, or where semicolons part the values. */
function splitValues(text: string): string[] {
  const decimalCommas = !text.includes('.') && (text.includes(';') || /^[+-]?\d+,\d+([de][+-]?\d+)?$/i.test(text));
  return text.split(decimalCommas ? /[\s(){}:;'"]|(?<!\d),|,(?!\d)/ : /[\s(){}:;'",]/).filter((value) => value !== '');
}

/** The `KEY= value` statements of an SU2 configuration. It remembers which keys were asked for. */
export class Config {
  private readonly entries = new Map<string, Entry>();
  private readonly asked = new Set<string>();

  constructor(
    text: string,
    private readonly file: string,
  ) {
    for (const { line, text: statement } of statementsOf(text)) {
      const equals = statement.indexOf('=');
      const key = statement.slice(0, Math.max(equals, 0)).trim().toUpperCase();
      const refuse = (cause: string, remedy: string): never => {
        throw inputError('invalid-file', `${file}:${line}`, cause, remedy);
      };
      if (!/^\w{1,100}$/.test(key))
        refuse(`${excerpt(statement)} is not of the form KEY= value`, 'Mend the line, or start it with % as a comment');
      const earlier = this.entries.get(key);
      if (earlier) refuse(`${key} was already given on line ${earlier.line}`, 'Remove one');
      this.entries.set(key, { line, text: statement.slice(equals + 1).trim() });
    }
  }

  keys(): string[] {
    return [...this.entries.keys()];
  }

  unasked(): string[] {
    return this.keys().filter((key) => !this.asked.has(key));
  }

  has(key: string): boolean {
    return this.entries.has(key);
  }

  /** The file, the key's line if it is there, and the key. */
  placeOf(key: string): string {
    return `${[this.file, this.entries.get(key)?.line ?? []].flat().join(':')}: ${key}`;
  }

  refuse(key: string, cause: string, remedy: string): never {
    throw inputError('invalid-case', this.placeOf(key), cause, remedy);
  }

  text(key: string): string | undefined {
    this.asked.add(key);
    return this.entries.get(key)?.text;
  }

  /** A key that is absent, or `NONE`, has no values. */
  list(key: string): string[] {
    const values = splitValues(this.text(key) ?? '');
    return values.length === 1 && values[0].toUpperCase() === 'NONE' ? [] : values;
  }

  private single(key: string): string | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const values = splitValues(text);
    if (values.length !== 1) this.refuse(key, `${excerpt(text)} is not one value`, 'Give one, or remove the line');
    return values[0];
  }

  /** One of `choices`. Without the key, the first of them, which is SU2's default. */
  choice<T extends string>(key: string, choices: readonly T[], remedy?: string): T {
    const word = this.single(key)?.toUpperCase() ?? choices[0];
    return (
      choices.find((choice) => choice === word) ??
      this.refuse(key, `${excerpt(word)} is not supported`, remedy ?? suggest(word, choices))
    );
  }

  /** Without a `fallback`, the key must be there. */
  number(key: string, fallback?: number): number {
    const word = this.single(key);
    if (word !== undefined) return this.toNumber(key, word);
    return fallback ?? this.refuse(key, 'it is missing', `Add a line "${key}= <number>"`);
  }

  positive(key: string, fallback?: number): number {
    const value = this.number(key, fallback);
    return value > 0 ? value : this.refuse(key, `${value} will not do`, 'Give more than 0');
  }

  private toNumber(key: string, word: string): number {
    if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(word))
      this.refuse(
        key,
        `the comma in ${word} could mark decimals or thousands`,
        'Use a decimal point, and no separator',
      );
    const plain = word.replace(',', '.').replace(/d/i, 'e');
    const value = /^[\d.e+-]+$/i.test(plain) ? Number(plain) : Number.NaN;
    return Number.isFinite(value) ? value : this.refuseValues(key, `${excerpt(word)} is not a number`, 'Give a number');
  }

  numbers(key: string): number[] {
    return this.list(key).map((word) => this.toNumber(key, word));
  }

  /** Refuses a list, and blames decimal commas where they may have split its numbers. */
  refuseValues(key: string, cause: string, remedy: string): never {
    const text = this.text(key) ?? '';
    if (text.includes('.') || text.includes(';') || !/\d,\d/.test(text)) this.refuse(key, cause, remedy);
    this.refuse(key, `${cause}, and its commas could mark decimals or part values`, `${remedy}, with decimal points`);
  }

  /** A list of groups that each hold `names` names and then one number for each of `quantities`. */
  groups(key: string, names: number, quantities: readonly string[]): { names: string[]; numbers: number[] }[] {
    const values = this.list(key);
    const size = names + quantities.length;
    if (values.length % size !== 0) {
      const form = [...Array<string>(names).fill('marker'), ...quantities].join(', ');
      this.refuseValues(key, `its ${values.length} values do not make groups of ${size}`, `Write each as ${form}`);
    }
    return Array.from({ length: values.length / size }, (_, k) => ({
      names: values.slice(k * size, k * size + names),
      numbers: values.slice(k * size + names, (k + 1) * size).map((word) => this.toNumber(key, word)),
    }));
  }
}
