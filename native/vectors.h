// The vector work of Krylov methods. Long vectors are taken in chunks that stay in the first-level cache, and several
// at once, since one stream alone does not fill the way from memory.

constexpr int CHUNK = 1024;
constexpr int STREAMS = 4;

// Calls `action(size, j, vectors, start, stop)` for each chunk of each group of vectors, which starts at number j.
template <class Action>
static inline void inGroups(Arguments args, int count, int first, int end, Action action) {
  for (int start = first; start < end; start += CHUNK) {
    Arguments rest = args;
    for (int j = 0; j < count; j += STREAMS) {
      withConstant<STREAMS>(count - j < STREAMS ? count - j : STREAMS, [&](auto size) {
        const double* vectors[STREAMS];
        for (int k = 0; k < size; k++) {
          vectors[k] = rest.array<double>();
          for (int half = 0; half < CHUNK; half += CHUNK / 2) openPage(vectors[k] + start + half);
        }
        action(size, j, vectors, start, end - start < CHUNK ? end : start + CHUNK);
      });
    }
  }
}

// sums[part][j] = this part's share of vector . others[j]
static void dots(Arguments args, int part, int first, int end) {
  const double* vector = args.array<double>();
  double* sums = args.array<double>();
  const int count = args.next();
  sums += part * count;
  for (int j = 0; j < count; j++) sums[j] = 0;
  inGroups(args, count, first, end, [&](auto size, int j, const double* const* others, int k, int stop) {
    Lanes shares[STREAMS] = {};
    for (; k + LANES <= stop; k += LANES) {
      for (int n = 0; n < size; n++) {
        prefetch(others[n] + k + CHUNK, 1);
        shares[n] += load<Lanes>(vector + k) * load<Lanes>(others[n] + k);
      }
    }
    for (int n = 0; n < size; n++) {
      double sum = 0;
      for (int tail = k; tail < stop; tail++) sum += vector[tail] * others[n][tail];
      for (int lane = 0; lane < LANES; lane++) sum += shares[n][lane];
      sums[j + n] += sum;
    }
  });
}

// target = sum of factors[j] * terms[j]. Only the first term may be the target itself; no terms give zero.
static void combine(Arguments args, int first, int end) {
  double* target = args.array<double>();
  const double* factors = args.array<double>();
  const int count = args.next();
  if (count == 0) __builtin_memset(target + first, 0, size_t(end - first) * sizeof(double));
  inGroups(args, count, first, end, [&](auto size, int j, const double* const* terms, int k, int stop) {
    double own[STREAMS];
    for (int n = 0; n < size; n++) own[n] = factors[j + n];
    for (; k + LANES <= stop; k += LANES) {
      Lanes sum = j > 0 ? load<Lanes>(target + k) : Lanes{};
      for (int n = 0; n < size; n++) {
        prefetch(terms[n] + k + CHUNK, 1);
        sum += own[n] * load<Lanes>(terms[n] + k);
      }
      store(target + k, sum);
    }
    for (; k < stop; k++) {
      double sum = j > 0 ? target[k] : 0;
      for (int n = 0; n < size; n++) sum += own[n] * terms[n][k];
      target[k] = sum;
    }
  });
}
