/** Least-squares gradients from stored weights: gradient[i][d][v] = sum over neighbours j of w[ij][d] (q[j][v] - q[i][v]). */
import { array, word } from './job';

export function gradient(arrays: usize, args: usize, first: i32, end: i32): void {
  const dimension = word(args, 0);
  const width = 8 * word(args, 1);
  const offsets = array(arrays, args, 2);
  const neighbours = array(arrays, args, 3);
  const weights = array(arrays, args, 4);
  const values = array(arrays, args, 5);
  const gradients = array(arrays, args, 6);
  for (let row = first; row < end; row++) {
    const stop = word(offsets, row + 1);
    for (let next = 0; next < width; next += 32) {
      // The last four columns may overlap those before them, which keeps every store inside the row.
      const column = min(next, width - 32);
      const ownLow = v128.load(values + row * width + column);
      const ownHigh = v128.load(values + row * width + column, 16);
      let xLow = f64x2.splat(0);
      let xHigh = xLow;
      let yLow = xLow;
      let yHigh = xLow;
      let zLow = xLow;
      let zHigh = xLow;
      for (let k = word(offsets, row); k < stop; k++) {
        const other = values + word(neighbours, k) * width + column;
        const low = f64x2.sub(v128.load(other), ownLow);
        const high = f64x2.sub(v128.load(other, 16), ownHigh);
        const weight = weights + 8 * dimension * k;
        const x = v128.load64_splat(weight);
        const y = v128.load64_splat(weight, 8);
        xLow = f64x2.add(xLow, f64x2.mul(x, low));
        xHigh = f64x2.add(xHigh, f64x2.mul(x, high));
        yLow = f64x2.add(yLow, f64x2.mul(y, low));
        yHigh = f64x2.add(yHigh, f64x2.mul(y, high));
        if (dimension === 2) continue;
        const z = v128.load64_splat(weight, 16);
        zLow = f64x2.add(zLow, f64x2.mul(z, low));
        zHigh = f64x2.add(zHigh, f64x2.mul(z, high));
      }
      const to = gradients + row * dimension * width + column;
      v128.store(to, xLow);
      v128.store(to, xHigh, 16);
      v128.store(to + width, yLow);
      v128.store(to + width, yHigh, 16);
      if (dimension === 2) continue;
      v128.store(to + 2 * width, zLow);
      v128.store(to + 2 * width, zHigh, 16);
    }
  }
}

/** The transpose: values[j][v] += sum over entries of w[ji][d] gradient[i][d][v]. */
export function gradientTransposed(arrays: usize, args: usize, first: i32, end: i32): void {
  const dimension = word(args, 0);
  const width = 8 * word(args, 1);
  const offsets = array(arrays, args, 2);
  const neighbours = array(arrays, args, 3);
  const weights = array(arrays, args, 4);
  const gradients = array(arrays, args, 5);
  const values = array(arrays, args, 6);
  for (let row = first; row < end; row++) {
    for (let column = 0; column < width; column += 16) {
      const to = values + row * width + column;
      let sum = v128.load(to);
      for (let k = word(offsets, row), stop = word(offsets, row + 1); k < stop; k++) {
        const from = gradients + word(neighbours, k) * dimension * width + column;
        for (let d = 0; d < dimension; d++) {
          sum = f64x2.add(
            sum,
            f64x2.mul(v128.load64_splat(weights + 8 * (k * dimension + d)), v128.load(from + d * width)),
          );
        }
      }
      if (column + 16 <= width) v128.store(to, sum);
      else v128.store64_lane(to, sum, 0);
    }
  }
}
