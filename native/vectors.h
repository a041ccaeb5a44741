// The vector work of Krylov methods. Long vectors are taken in chunks that stay in the first-level cache.

constexpr int CHUNK = 1024;

// sums[part][j] = this part's share of vector . others[j]
static void dots(Arguments args, int part, int first, int end) {
  const double* vector = args.array<double>();
  double* sums = args.array<double>();
  const int count = args.next();
  sums += part * count;
  for (int j = 0; j < count; j++) sums[j] = 0;
  for (int start = first; start < end; start += CHUNK) {
    const int stop = end - start < CHUNK ? end : start + CHUNK;
    Arguments others = args;
    for (int j = 0; j < count; j++) {
      const double* other = others.array<double>();
      Lanes even = {}, odd = {};
      int k = start;
      for (; k + 2 * LANES <= stop; k += 2 * LANES) {
        even += load<Lanes>(vector + k) * load<Lanes>(other + k);
        odd += load<Lanes>(vector + k + LANES) * load<Lanes>(other + k + LANES);
      }
      double sum = 0;
      for (; k < stop; k++) sum += vector[k] * other[k];
      for (int lane = 0; lane < LANES; lane++) sum += even[lane] + odd[lane];
      sums[j] += sum;
    }
  }
}

// target = sum of factors[j] * terms[j]. Only the first term may be the target itself; no terms give zero.
static void combine(Arguments args, int first, int end) {
  double* target = args.array<double>();
  const double* factors = args.array<double>();
  const int count = args.next();
  if (count == 0) __builtin_memset(target + first, 0, size_t(end - first) * sizeof(double));
  for (int start = first; start < end; start += CHUNK) {
    const int stop = end - start < CHUNK ? end : start + CHUNK;
    Arguments terms = args;
    for (int j = 0; j < count; j++) {
      const double* term = terms.array<double>();
      const double factor = factors[j];
      int k = start;
      for (; k + LANES <= stop; k += LANES) {
        store(target + k, (j > 0 ? load<Lanes>(target + k) : Lanes{}) + factor * load<Lanes>(term + k));
      }
      for (; k < stop; k++) target[k] = (j > 0 ? target[k] : 0) + factor * term[k];
    }
  }
}
