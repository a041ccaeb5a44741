/** A check passes if `low <= result <= high`. `source` says where its `reference` comes from. */
export const between = (quantity, source, reference, [low, high], result) => ({
  quantity,
  source,
  reference,
  result,
  low,
  high,
});

/** Within a share of the reference. */
export const within = (quantity, source, reference, share, result) =>
  between(quantity, source, reference, [reference * (1 - share), reference * (1 + share)], result);

export const atLeast = (quantity, source, bound, result) => between(quantity, source, bound, [bound, Infinity], result);

export const atMost = (quantity, source, bound, result) => between(quantity, source, bound, [0, bound], result);

export const GOAL = 'design goal';

/** A run that did not converge has fallen no orders, whatever its density residual did. */
export const fallsEightOrders = ({ status, residualDrop, iterations }, label = 'orders fallen') =>
  atLeast(`${label}, in ${iterations} iterations`, GOAL, 8, status === 'converged' ? residualDrop : 0);
