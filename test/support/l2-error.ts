import { ElementPoints } from '../../src/elements/element-points.js';

/** The L2 norm of the difference between first-order elements with these node values and a function of x, y and z. */
export function l2Error(mesh, values, exact) {
  const point = new ElementPoints(mesh, mesh.cells, 4);
  let squares = 0;
  const add = () => {
    let error = -exact(...point.position);
    for (let k = 0; k < point.corners; k++) error += point.values[k] * values[point.nodes[k]];
    squares += point.weight * error ** 2;
  };
  for (const cell of mesh.cells.shapes.keys()) point.visit(cell, add);
  return Math.sqrt(squares);
}
