import { type Graph, type Operation, Term } from './graph.js';

/** What an expression is at build time. Numbers and booleans are known now; a `Term` is known only at run time. */
export type Value = number | boolean | undefined | Term | Value[] | Callable | { [key: string]: Value };
export type Callable = (...args: Value[]) => Value;

/** A use of the language that formulas do not support. The interpreter adds the place. */
export class Unsupported extends Error {}

export function asArray(value: Value): Value[] {
  if (!Array.isArray(value)) throw new Unsupported('an array is needed here');
  return value;
}

export function asKnown(value: Value): number {
  if (typeof value !== 'number') throw new Unsupported('an index or size must be known at build time');
  return value;
}

export function asCallable(value: Value): Callable {
  if (typeof value !== 'function') throw new Unsupported('this is not a function that formulas may call');
  return value;
}

const onKnown: Record<string, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
};

/** At run time a condition is a mask of bits, which is no number. */
const isCondition = (value: Value): boolean =>
  value instanceof Term && ['less', 'and', 'or', 'not'].includes(value.operation);

/** JavaScript's operators, `Math` and array methods, on values that may be terms. */
export class Arithmetic {
  constructor(readonly graph: Graph) {}

  term(value: Value): Term {
    if (value instanceof Term && !isCondition(value)) return value;
    if (typeof value !== 'number') throw new Unsupported('a number is needed here');
    return this.graph.constant(value);
  }

  make(operation: Operation, ...operands: Value[]): Term {
    const logical = ['and', 'or', 'not'].includes(operation);
    const terms = operands.map((operand, k) => {
      if (!logical && !(operation === 'select' && k === 0)) return this.term(operand);
      if (!isCondition(operand)) throw new Unsupported('a comparison is needed here');
      return operand as Term;
    });
    return this.graph.make(operation, ...terms);
  }

  binary(operator: string, a: Value, b: Value): Value {
    if (typeof a === 'number' && typeof b === 'number' && operator in onKnown) return onKnown[operator](a, b);
    switch (operator) {
      case '+':
        return this.make('add', a, b);
      case '-':
        return this.make('subtract', a, b);
      case '*':
        return this.make('multiply', a, b);
      case '/':
        return this.graph.divide(this.term(a), this.term(b));
      case '**':
        return this.graph.power(this.term(a), this.term(b));
      case '<':
        return this.make('less', a, b);
      case '>':
        return this.make('less', b, a);
      case '<=':
        return this.make('not', this.make('less', b, a));
      case '>=':
        return this.make('not', this.make('less', a, b));
      default:
        throw new Unsupported(`the operator ${operator} needs operands that are known at build time`);
    }
  }

  /** A conditional on a run-time condition computes both sides, and picks lane by lane. */
  select(condition: Term, a: Value, b: Value): Value {
    if (!Array.isArray(a)) return this.make('select', condition, a, b);
    if (a.length !== asArray(b).length) throw new Unsupported('the two sides differ in length');
    return a.map((item, k) => this.select(condition, item, asArray(b)[k]));
  }

  math(): Record<string, Value> {
    const unary =
      (operation: Operation): Callable =>
      (x) =>
        this.make(operation, x);
    const chain =
      (operation: Operation): Callable =>
      (...xs) =>
        xs.reduce((a, b) => this.make(operation, a, b));
    const tanh: Callable = (x) =>
      this.binary('-', 1, this.binary('/', 2, this.binary('+', 1, this.make('exp', this.binary('*', 2, x)))));
    return {
      PI: Math.PI,
      sqrt: unary('sqrt'),
      abs: unary('abs'),
      exp: unary('exp'),
      log: unary('log'),
      min: chain('min'),
      max: chain('max'),
      pow: (x, y) => this.binary('**', x, y),
      tanh,
    };
  }

  member(object: Value, key: string | number): Value {
    const found = Array.isArray(object) ? arrayMember(object, key) : (object as Record<string, Value>)?.[key];
    if (found === undefined || object instanceof Term) throw new Unsupported(`there is no member or index ${key}`);
    return found;
  }
}

function arrayMember(array: Value[], key: string | number): Value {
  if (typeof key === 'number' || key === 'length') return array[key];
  const methods: Record<string, Callable> = {
    map: (f) => array.map((item, k) => asCallable(f)(item, k)),
    reduce: (f, start) => array.reduce((sum, item, k) => asCallable(f)(sum, item, k), start),
    slice: (...range) => array.slice(...range.map(asKnown)),
  };
  return methods[key];
}
