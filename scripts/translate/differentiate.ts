import { type Partials, UNIT } from '../../src/kernels/layout.js';
import { type Graph, inOrder, type Routine, type Term } from './graph.js';

/** The condition under which a branching term takes its first branch, and the two branches. */
function branches(graph: Graph, term: Term): [Term, Term, Term] | undefined {
  const [a, b, c] = term.operands;
  if (term.operation === 'select') return [a, b, c];
  if (term.operation === 'min') return [graph.make('less', a, b), a, b];
  if (term.operation === 'max') return [graph.make('less', b, a), a, b];
  return undefined;
}

/** The partial derivative of a smooth term by each of its operands. Conditions have none. */
function partials(graph: Graph, term: Term): Term[] {
  const [a, b] = term.operands;
  const [plus, minus] = [graph.constant(1), graph.constant(-1)];
  switch (term.operation) {
    case 'add':
      return [plus, plus];
    case 'subtract':
      return [plus, minus];
    case 'negate':
      return [minus];
    case 'multiply':
      return [b, a];
    case 'reciprocal':
      return [graph.make('negate', graph.make('multiply', term, term))];
    case 'sqrt':
      return [graph.divide(graph.constant(0.5), term)];
    case 'abs':
      return [graph.make('select', graph.make('less', a, graph.constant(0)), minus, plus)];
    case 'exp':
      return [term];
    case 'log':
      return [graph.make('reciprocal', a)];
    default:
      return [];
  }
}

function addProduct(graph: Graph, sum: Term, partial: Term, change: Term): Term {
  if (partial.is(-1)) return graph.make('subtract', sum, change);
  return graph.make('add', sum, graph.make('multiply', partial, change));
}

/** The change in every term of a routine, given the changes in some of its inputs. */
function carriedForward(graph: Graph, routine: Routine, seeds: Iterable<[Term, Term]>): (term: Term) => Term {
  const zero = graph.constant(0);
  const changes = new Map(seeds);
  const changeIn = (term: Term): Term => changes.get(term) ?? zero;
  for (const term of routine.steps) {
    if (term.operands.length === 0) continue;
    const choice = branches(graph, term);
    changes.set(
      term,
      choice
        ? graph.make('select', choice[0], changeIn(choice[1]), changeIn(choice[2]))
        : partials(graph, term).reduce((sum, p, k) => addProduct(graph, sum, p, changeIn(term.operands[k])), zero),
    );
  }
  return changeIn;
}

/** The derivative by every term of a weighted sum of the routine's outputs. */
function carriedBack(graph: Graph, routine: Routine, seeds: Iterable<[Term, Term]>): (term: Term) => Term {
  const [zero, one] = [graph.constant(0), graph.constant(1)];
  const weights = new Map<Term, Term>();
  const weightOf = (term: Term): Term => weights.get(term) ?? zero;
  const give = (term: Term, partial: Term, weight: Term): void => {
    weights.set(term, addProduct(graph, weightOf(term), partial, weight));
  };
  for (const [output, weight] of seeds) give(output, one, weight);
  for (const term of routine.steps.toReversed()) {
    const weight = weightOf(term);
    const choice = branches(graph, term);
    if (choice) {
      give(choice[1], one, graph.make('select', choice[0], weight, zero));
      give(choice[2], one, graph.make('select', choice[0], zero, weight));
    } else for (const [k, partial] of partials(graph, term).entries()) give(term.operands[k], partial, weight);
  }
  return weightOf;
}

/** A routine that computes what its outputs need, as nearly as it can in the given order. */
function routineOf(inputs: number, outputs: readonly Term[], order: readonly Term[]): Routine {
  const live = new Set(inOrder(outputs));
  const computed = order.filter((term) => term.operands.length > 0 && live.has(term));
  return { inputs, outputs, steps: inOrder([...computed, ...outputs]) };
}

/**
 * Forward differentiation. The new routine takes the old inputs, then a change in each of the `active` ones. It gives
 * the old outputs, then the change in each.
 */
export function tangentOf(graph: Graph, routine: Routine, active: readonly Term[]): Routine {
  const seeds = active.map((input, k): [Term, Term] => [input, graph.input(routine.inputs + k)]);
  const changeIn = carriedForward(graph, routine, seeds);
  // Each change is computed right after its value, so that both can leave the registers together.
  const paired = routine.steps.flatMap((term) => [term, changeIn(term)]);
  return routineOf(routine.inputs + active.length, [...routine.outputs, ...routine.outputs.map(changeIn)], paired);
}

/**
 * Reverse differentiation, from the same partial derivatives. The new routine takes the old inputs and then a weight
 * on each output. It gives the weighted sum's derivative by each of the `active` inputs.
 */
export function adjointOf(graph: Graph, routine: Routine, active: readonly Term[]): Routine {
  const seeds = routine.outputs.map((output, k): [Term, Term] => [output, graph.input(routine.inputs + k)]);
  const weightOf = carriedBack(graph, routine, seeds);
  const order = [...routine.steps, ...routine.steps.toReversed().map(weightOf)];
  return routineOf(routine.inputs + routine.outputs.length, active.map(weightOf), order);
}

/**
 * Whether something that may not be finite serves only a branch. A forward derivative is dropped with that branch, but
 * in reverse the branch's zero weight would turn it into NaN.
 */
function hidesHazard({ outputs, steps }: Routine, active: readonly Term[]): boolean {
  const varying = new Set(active);
  for (const term of steps) if (term.operands.some((operand) => varying.has(operand))) varying.add(term);
  const exposed = new Set(outputs);
  for (const term of steps.toReversed()) {
    if (!exposed.has(term) || ['select', 'min', 'max'].includes(term.operation)) continue;
    for (const operand of term.operands) exposed.add(operand);
  }
  return steps.some(
    (term) => ['reciprocal', 'sqrt', 'log'].includes(term.operation) && varying.has(term) && !exposed.has(term),
  );
}

/**
 * Every output's derivative by every `active` input, forward or in reverse, whichever is shorter and safe. The new routine takes
 * the old inputs. It gives the old outputs, and then each distinct derivative that is not always 0 or 1.
 */
export function jacobianOf(
  graph: Graph,
  routine: Routine,
  active: readonly Term[],
): { routine: Routine; partials: Partials } {
  const { inputs, steps } = routine;
  const one = graph.constant(1);
  const tabulate = (partialOf: (output: number, input: number) => Term, order: readonly Term[]) => {
    const outputs = [...routine.outputs];
    const placeOf = (term: Term): number => (outputs.includes(term) ? outputs.indexOf(term) : outputs.push(term) - 1);
    const rows = routine.outputs.map((_, output) =>
      active.flatMap((_, input) => {
        const partial = partialOf(output, input);
        return partial.is(0) ? [] : [input, partial.is(1) ? UNIT : placeOf(partial)];
      }),
    );
    return { routine: routineOf(inputs, outputs, [...steps, ...order]), partials: { count: outputs.length, rows } };
  };
  const columns = active.map((input) => carriedForward(graph, routine, [[input, one]]));
  const forward = tabulate(
    (output, input) => columns[input](routine.outputs[output]),
    columns.flatMap((changeIn) => steps.map(changeIn)),
  );
  if (hidesHazard(routine, active)) return forward;
  const rows = routine.outputs.map((output) => carriedBack(graph, routine, [[output, one]]));
  const reverse = tabulate(
    (output, input) => rows[output](active[input]),
    rows.flatMap((weightOf) => steps.toReversed().map(weightOf)),
  );
  return forward.routine.steps.length < reverse.routine.steps.length ? forward : reverse;
}
