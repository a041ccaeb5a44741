// Sparse matrices of N by N blocks, stored by column in single precision: ILU factors and Gauss-Seidel sweeps.

// Row i has its lower blocks from lower[i], and its diagonal block followed by its upper blocks from upper[i].
struct Matrix {
  const int32_t* lower;
  const int32_t* upper;
  const int32_t* columns;
  float* blocks;

  explicit Matrix(Arguments& args)
      : lower(args.array<int32_t>()),
        upper(args.array<int32_t>()),
        columns(args.array<int32_t>()),
        blocks(args.array<float>()) {}
};

template <int N>
struct Blocks {
  // One column of a block. Lanes past N hold whatever follows it in memory, and are never used.
  using Column = std::conditional_t<(N <= 4), Float4, Float8>;
  static constexpr size_t STRIDE = sizeof(Column) / sizeof(float);
  static constexpr size_t SIZE = N * N;

  static Column times(const float* block, const float* x) {
    Column sums[2] = {};
    for (int k = 0; k < N; k++) {
      const Column term = load<Column>(block + k * N) * x[k];
      sums[k % 2] = k < 2 ? term : sums[k % 2] + term;
    }
    return N > 1 ? sums[0] + sums[1] : sums[0];
  }

  // N products of doubles, in single precision.
  static Column scaled(const double* values, const double* scales) {
    using Doubles = std::conditional_t<(N <= 4), Double4, Double8>;
    return __builtin_convertvector(load<Doubles>(values) * load<Doubles>(scales), Column);
  }

  // Each column's spare lanes are overwritten by the next column; the last is cut to length.
  static void storeBlock(float* block, const Column (&columns)[N]) {
    for (int k = 0; k < N; k++) {
      __builtin_memcpy(block + k * N, &columns[k], k * N + STRIDE <= SIZE ? sizeof(Column) : N * sizeof(float));
    }
  }

  // Gauss-Jordan elimination on whole columns, taking the largest pivot of each row.
  static void invert(float* block) {
    Column a[N], inverse[N] = {};
    for (int k = 0; k < N; k++) {
      a[k] = load<Column>(block + k * N);
      inverse[k][k] = 1;
    }
#pragma GCC unroll 8
    for (int row = 0; row < N; row++) {
      int best = row;
      for (int k = row + 1; k < N; k++) best = __builtin_fabsf(a[k][row]) > __builtin_fabsf(a[best][row]) ? k : best;
      const float scale = 1 / a[best][row];
      const Column pivot = a[best] * scale, pivotInverse = inverse[best] * scale;
      a[best] = a[row];
      inverse[best] = inverse[row];
      for (int k = 0; k < N; k++) {
        const float factor = a[k][row];
        a[k] = k == row ? pivot : a[k] - pivot * factor;
        inverse[k] = k == row ? pivotInverse : inverse[k] - pivotInverse * factor;
      }
    }
    storeBlock(block, inverse);
  }

  // Asks for a row's blocks, and those of the rows that eliminate it.
  static void prefetchRow(const Matrix& m, int row) {
    const auto blocksOf = [&](const int32_t* starts, int own) {
      prefetch(m.blocks + starts[own] * SIZE, (starts[own + 1] - starts[own]) * SIZE * sizeof(float));
    };
    blocksOf(m.lower, row);
    blocksOf(m.upper, row);
    for (int k = m.lower[row]; k < m.lower[row + 1]; k++) blocksOf(m.upper, m.columns[k]);
  }

  // Leaves L (with a unit diagonal) and U in place, with U's diagonal inverted. Without `eliminate`, it only inverts
  // the diagonal, as Gauss-Seidel needs.
  static void factor(Arguments args, int first, int end) {
    const Matrix m(args);
    const bool eliminate = args.next();
    for (int row = first; row < end; row++) {
      if (eliminate && row + 1 < end) prefetchRow(m, row + 1);
      for (int k = m.lower[row]; eliminate && k < m.lower[row + 1]; k++) {
        const int pivot = m.columns[k];
        float* multiplier = m.blocks + k * SIZE;
        Column product[N];
        for (int c = 0; c < N; c++) product[c] = times(multiplier, m.blocks + m.upper[pivot] * SIZE + c * N);
        // Both rows are sorted by column, so one pass along each finds the blocks that they share.
        int target = k + 1;
        for (int j = m.upper[pivot] + 1; j < m.upper[pivot + 1]; j++) {
          for (;; target++) {
            if (target == m.lower[row + 1]) target = m.upper[row];
            if (target == m.upper[row + 1] || m.columns[target] >= m.columns[j]) break;
          }
          if (target == m.upper[row + 1]) break;
          if (m.columns[target] != m.columns[j]) continue;
          Column updated[N];
          for (int c = 0; c < N; c++) {
            updated[c] = load<Column>(m.blocks + target * SIZE + c * N);
            for (int r = 0; r < N; r++) updated[c] -= product[r] * m.blocks[j * SIZE + c * N + r];
          }
          storeBlock(m.blocks + target * SIZE, updated);
        }
        storeBlock(multiplier, product);
      }
      invert(m.blocks + m.upper[row] * SIZE);
    }
  }

  // Row i stands for volume order[i] of `input` and `output`; `work` holds the solution in row order.
  static void substitute(Arguments args, int first, int end) {
    const Matrix m(args);
    const int mode = args.next();
    const int32_t* order = args.array<int32_t>();
    float* work = args.array<float>();
    const double* input = args.array<double>();
    const double* scales = args.array<double>();
    double* output = args.array<double>();
    const ptrdiff_t ahead = (mode & DESCENDING ? -2 : 2) * AHEAD / 4;
    const auto term = [&](size_t k) {
      prefetch(m.blocks + k * SIZE + ahead, SIZE * sizeof(float));
      return times(m.blocks + k * SIZE, work + m.columns[k] * STRIDE);
    };
    for (int step = first; step < end; step++) {
      const size_t row = mode & DESCENDING ? first + end - 1 - step : step;
      const size_t at = size_t(order[row]) * N;
      float* x = work + row * STRIDE;
      Column sum;
      if (mode & USE_LOWER) {
        prefetch(input + at + ahead / 8, 1);
        prefetch(scales + at + ahead / 8, 1);
        prefetch(m.columns + m.lower[row] + ahead / 8, 1);
        sum = scaled(input + at, scales + at);
        for (size_t k = m.lower[row], stop = m.lower[row + 1]; k < stop; k++) sum -= term(k);
      } else {
        sum = load<Column>(x);
      }
      prefetch(x + ahead / 4, 1);
      if (mode & USE_UPPER) {
        const size_t diagonal = m.upper[row];
        prefetch(output + at + ahead / 8, 1);
        prefetch(m.columns + diagonal + ahead / 8, 1);
        prefetch(m.blocks + diagonal * SIZE + ahead, SIZE * sizeof(float));
        // The nearest row was finished last, so it is taken last.
        for (size_t k = m.upper[row + 1] - 1; k > diagonal; k--) sum -= term(k);
        float rest[STRIDE];
        store(rest, sum);
        sum = times(m.blocks + diagonal * SIZE, rest);
        for (int k = 0; k < N; k++) output[at + k] = sum[k];
      }
      store(x, sum);
    }
  }
};

static void blockJob(int kind, Arguments args, int first, int end) {
  withConstant<MAX_BLOCK>(args.next(), [&](auto size) {
    (kind == JOB_FACTOR ? Blocks<size>::factor : Blocks<size>::substitute)(args, first, end);
  });
}
