import type { Operation, Routine, Term } from './graph.js';

/**
 * A target language. Every routine takes the scratch area and a list of byte offsets into it: that of each
 * input, and then that of the first output, which the others follow. It runs over the lanes of one batch.
 */
export interface Language {
  /** Patterns in which `$0`, `$1` and `$2` stand for the operands, and `#` for the term's own value. */
  readonly patterns: Record<Operation, string>;
  readonly declare: string;
  /** Finds the outputs, given the number of inputs. */
  readonly start: (inputs: number) => string;
  readonly store: (place: number, name: string) => string;
  /** Makes the compiler finish these values before it goes on. `step` is different each time. */
  readonly settle?: (names: readonly string[], step: number) => string;
  readonly routine: (name: string, body: string) => string;
  readonly file: (routines: string, names: readonly string[]) => string;
}

const BANNER = '// Generated from src/physics by scripts/translate. Do not edit.';

export const assemblyScript: Language = {
  patterns: {
    constant: 'f64x2(#, #)',
    input: 'v128.load(lane + load<u32>(slots, 4 * #))',
    add: 'f64x2.add($0, $1)',
    subtract: 'f64x2.sub($0, $1)',
    multiply: 'f64x2.mul($0, $1)',
    negate: 'f64x2.neg($0)',
    reciprocal: 'f64x2.div(f64x2(1, 1), $0)',
    sqrt: 'f64x2.sqrt($0)',
    abs: 'f64x2.abs($0)',
    exp: 'exponential($0)',
    log: 'logarithm($0)',
    min: 'f64x2.pmin($0, $1)',
    max: 'f64x2.pmax($0, $1)',
    less: 'f64x2.lt($0, $1)',
    and: 'v128.and($0, $1)',
    or: 'v128.or($0, $1)',
    not: 'v128.not($0)',
    select: 'v128.bitselect($1, $2, $0)',
  },
  declare: 'const',
  start: (inputs) => `const out = lane + load<u32>(slots, ${4 * inputs});`,
  store: (place, name) => `v128.store(out, ${name}, ${place} * 8 * BATCH);`,
  // V8 orders the arithmetic of a block level by level, which spills most values from the registers. A branch that is
  // never taken, since no scratch area lies so low, keeps it to the order given.
  settle: (names, step) =>
    `if (lane === ${step}) v128.store(out, ${names.reduce((all, name) => `v128.or(${all}, ${name})`, 'f64x2(0, 0)')});`,
  routine: (name, body) => `function ${name}(scratch: usize, slots: usize): void {
  for (let lane = scratch; lane < scratch + 8 * BATCH; lane += 16) {
${body}
  }
}`,
  file: (routines, names) => `${BANNER}
import { exponential, logarithm } from '../simd';
import { BATCH } from './codes';

${routines}

export const routines: StaticArray<(scratch: usize, slots: usize) => void> = [${names.join(', ')}];
`,
};

export const cpp: Language = {
  patterns: {
    constant: 'splat(#)',
    input: 'load<Lanes>(lane + slots[#])',
    add: '$0 + $1',
    subtract: '$0 - $1',
    multiply: '$0 * $1',
    negate: '-$0',
    reciprocal: '1.0 / $0',
    sqrt: 'squareRoot($0)',
    abs: 'magnitude($0)',
    exp: 'exponential($0)',
    log: 'logarithm($0)',
    min: '$1 < $0 ? $1 : $0',
    max: '$0 < $1 ? $1 : $0',
    less: '$0 < $1',
    and: '$0 & $1',
    or: '$0 | $1',
    not: '~$0',
    select: '$0 ? $1 : $2',
  },
  declare: 'const auto',
  start: (inputs) => `char* const out = lane + slots[${inputs}];`,
  store: (place, name) => `store(out + ${place} * 8 * BATCH, ${name});`,
  routine: (name, body) => `static void ${name}(char* scratch, const int32_t* slots) {
  for (char* lane = scratch; lane < scratch + 8 * BATCH; lane = nextLanes(lane)) {
${body}
  }
}`,
  file: (routines, names) => `${BANNER}
${routines}

static void (*const routines[])(char*, const int32_t*) = {${names.join(', ')}};
`,
};

/** The steps between two points at which values are settled. */
const STRETCH = 32;

/** What the stretch before step `end` computes for later steps. */
function handedOn({ steps }: Routine, end: number): Term[] {
  const wanted = new Set(steps.slice(end).flatMap((term) => term.operands));
  return steps.slice(end - STRETCH, end).filter((term) => term.operands.length > 0 && wanted.has(term));
}

export function printBody(routine: Routine, language: Language): string {
  const names = new Map(routine.steps.map((term, k) => [term, `t${k}`]));
  const name = (term: Term): string => names.get(term) as string;
  const lines = routine.steps.flatMap((term, step) => {
    if (!Number.isFinite(term.value)) throw new Error('a formula holds a constant that is not finite');
    const number = term.operation === 'constant' ? term.value.toExponential() : String(term.value);
    const text = language.patterns[term.operation]
      .replaceAll('#', number)
      .replace(/\$(\d)/g, (_, k) => name(term.operands[Number(k)]));
    // An output is stored at once, which frees its register.
    const stores = routine.outputs.flatMap((output, k) => (output === term ? language.store(k, name(term)) : []));
    const pause = language.settle && step > 0 && step % STRETCH === 0;
    const settled = pause ? (language.settle?.(handedOn(routine, step).map(name), step / STRETCH) ?? []) : [];
    return [settled, `${language.declare} ${name(term)} = ${text};`, stores].flat();
  });
  return [language.start(routine.inputs), ...lines].map((line) => `    ${line}`).join('\n');
}
