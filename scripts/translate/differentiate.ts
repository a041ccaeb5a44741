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

/**
 * Forward differentiation. The new routine takes the old inputs, then a change in each of the `active` ones. It gives
 * the old outputs, then the change in each.
 */
export function tangentOf(graph: Graph, routine: Routine, active: readonly Term[]): Routine {
  const zero = graph.constant(0);
  const changes = new Map(active.map((input, k) => [input, graph.input(routine.inputs + k)]));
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
  const outputs = [...routine.outputs, ...routine.outputs.map(changeIn)];
  // Each change is computed right after its value, so that both can leave the registers together.
  const live = new Set(inOrder(outputs));
  const paired = routine.steps.flatMap((term) => (term.operands.length > 0 ? [term, changeIn(term)] : []));
  const steps = inOrder([...paired.filter((term) => live.has(term)), ...outputs]);
  return { inputs: routine.inputs + active.length, outputs, steps };
}

/**
 * Reverse differentiation, from the same partial derivatives. The new routine takes the old inputs and then a weight
 * on each output. It gives the weighted sum's derivative by each of the `active` inputs.
 */
export function adjointOf(graph: Graph, routine: Routine, active: readonly Term[]): Routine {
  const zero = graph.constant(0);
  const weights = new Map<Term, Term>();
  const weightOf = (term: Term): Term => weights.get(term) ?? zero;
  const give = (term: Term, partial: Term, weight: Term): void => {
    weights.set(term, addProduct(graph, weightOf(term), partial, weight));
  };
  const one = graph.constant(1);
  for (const [k, output] of routine.outputs.entries()) give(output, one, graph.input(routine.inputs + k));
  const order: Term[] = [];
  for (const term of routine.steps.toReversed()) {
    const weight = weightOf(term);
    const choice = branches(graph, term);
    order.push(weight);
    if (choice) {
      give(choice[1], one, graph.make('select', choice[0], weight, zero));
      give(choice[2], one, graph.make('select', choice[0], zero, weight));
    } else for (const [k, partial] of partials(graph, term).entries()) give(term.operands[k], partial, weight);
  }
  const outputs = active.map(weightOf);
  const live = new Set(inOrder(outputs));
  const steps = inOrder([...[...routine.steps, ...order].filter((term) => live.has(term)), ...outputs]);
  return { inputs: routine.inputs + routine.outputs.length, outputs, steps };
}
