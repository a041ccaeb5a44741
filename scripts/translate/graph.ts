/** Straight-line arithmetic: what is left of a formula once its loops, arrays and calls are unrolled. */

export type Operation =
  | 'constant'
  | 'input'
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'negate'
  | 'reciprocal'
  | 'sqrt'
  | 'abs'
  | 'exp'
  | 'log'
  | 'min'
  | 'max'
  | 'less'
  | 'and'
  | 'or'
  | 'not'
  | 'select';

export class Term {
  constructor(
    readonly id: number,
    readonly operation: Operation,
    readonly operands: readonly Term[],
    /** A constant's value, or an input's place in the argument list. */
    readonly value: number,
  ) {}

  is(constant: number): boolean {
    return this.operation === 'constant' && this.value === constant;
  }
}

const folds: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  negate: (a) => -a,
  reciprocal: (a) => 1 / a,
  sqrt: Math.sqrt,
  abs: Math.abs,
  exp: Math.exp,
  log: Math.log,
  min: Math.min,
  max: Math.max,
};

/** Makes terms. Equal expressions are the same term, constants fold, and zeros and ones drop out. */
export class Graph {
  private readonly terms = new Map<string, Term>();

  private intern(operation: Operation, operands: readonly Term[], value = 0): Term {
    const key = `${operation} ${value} ${operands.map((term) => term.id)}`;
    const term = this.terms.get(key) ?? new Term(this.terms.size, operation, operands, value);
    this.terms.set(key, term);
    return term;
  }

  constant(value: number): Term {
    return this.intern('constant', [], value);
  }

  input(place: number): Term {
    return this.intern('input', [], place);
  }

  make(operation: Operation, ...operands: Term[]): Term {
    const [a, b, c] = operands;
    const fold = folds[operation];
    if (fold && operands.every((term) => term.operation === 'constant')) return this.constant(fold(a.value, b?.value));
    if (operation === 'add' && (a.is(0) || b.is(0))) return a.is(0) ? b : a;
    if (operation === 'subtract' && b.is(0)) return a;
    if (operation === 'subtract' && a.is(0)) return this.make('negate', b);
    if (operation === 'negate' && a.operation === 'negate') return a.operands[0];
    if (operation === 'multiply' && (a.is(0) || b.is(1))) return a;
    if (operation === 'multiply' && (b.is(0) || a.is(1))) return b;
    if (operation === 'select' && b === c) return b;
    // A sign is carried outward, until a sum takes it in for nothing.
    const [minusA, minusB] = [a, b].map((term) => (term?.operation === 'negate' ? term.operands[0] : undefined));
    if (operation === 'multiply' && minusA) return this.make('negate', this.make('multiply', minusA, b));
    if (operation === 'multiply' && minusB) return this.make('negate', this.make('multiply', a, minusB));
    if (operation === 'add' && minusA) return this.make('subtract', b, minusA);
    if (operation === 'add' && minusB) return this.make('subtract', a, minusB);
    if (operation === 'subtract' && minusB) return this.make('add', a, minusB);
    const commutes = operation === 'add' || operation === 'multiply';
    return this.intern(operation, commutes && a.id > b.id ? [b, a] : operands);
  }

  /** Division goes through the reciprocal, so that one slow instruction serves every use of a divisor. */
  divide(a: Term, b: Term): Term {
    return this.make('multiply', a, this.make('reciprocal', b));
  }

  power(base: Term, exponent: Term): Term {
    const n = exponent.value;
    if (exponent.operation !== 'constant' || !Number.isInteger(2 * n)) {
      return this.make('exp', this.make('multiply', exponent, this.make('log', base)));
    }
    if (n < 0) return this.make('reciprocal', this.power(base, this.constant(-n)));
    if (n === 0) return this.constant(1);
    if (n === 0.5) return this.make('sqrt', base);
    const first = n % 2 === 0 ? n / 2 : n % 1 || 1;
    if (n === 1) return base;
    return this.make('multiply', this.power(base, this.constant(first)), this.power(base, this.constant(n - first)));
  }
}

/** The terms that `roots` depend on, each after its operands. */
export function inOrder(roots: readonly Term[]): Term[] {
  const order = new Set<Term>();
  const visit = (term: Term): void => {
    if (order.has(term)) return;
    term.operands.forEach(visit);
    order.add(term);
  };
  roots.forEach(visit);
  return [...order];
}

/** A function from `inputs` numbers to `outputs`. `steps` lists the terms in the order to compute them. */
export interface Routine {
  readonly inputs: number;
  readonly outputs: readonly Term[];
  readonly steps: readonly Term[];
}
