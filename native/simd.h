// Vectors as wide as the instruction set that this file is compiled for.
#if defined(__AVX512F__)
constexpr int LANES = 8;
#elif defined(__AVX2__)
constexpr int LANES = 4;
#else
constexpr int LANES = 2;
#endif

typedef double Lanes __attribute__((vector_size(8 * LANES)));
typedef uint64_t Bits __attribute__((vector_size(8 * LANES)));
typedef double Double4 __attribute__((vector_size(32)));
typedef double Double8 __attribute__((vector_size(64)));
typedef float Singles __attribute__((vector_size(4 * LANES)));
typedef float Float4 __attribute__((vector_size(16)));
typedef float Float8 __attribute__((vector_size(32)));

template <class V>
static inline V load(const void* from) {
  V value;
  __builtin_memcpy(&value, from, sizeof(V));
  return value;
}

template <class V>
static inline void store(void* to, V value) {
  __builtin_memcpy(to, &value, sizeof(V));
}

// Hides the step from the compiler, which would unroll a routine's short loop and so crowd the cache of instructions.
static inline char* nextLanes(char* lane) {
  asm("" : "+r"(lane));
  return lane + sizeof(Lanes);
}

static inline Lanes splat(double x) { return x - Lanes{}; }

static inline Lanes magnitude(Lanes x) { return (Lanes)((Bits)x & ~(Bits)splat(-0.0)); }

static inline Lanes squareRoot(Lanes x) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(__AVX2__)
  return _mm256_sqrt_pd(x);
#elif defined(__SSE2__)
  return _mm_sqrt_pd(x);
#elif defined(__aarch64__)
  return vsqrtq_f64(x);
#else
  return Lanes{__builtin_sqrt(x[0]), __builtin_sqrt(x[1])};
#endif
}

// Adding 1.5 * 2^52 rounds to an integer and leaves that integer in the low bits.
constexpr double ROUNDER = 6755399441055744.0;
constexpr double LN2 = 0.6931471805599453;
constexpr double LN2_HIGH = 0.6931471803691238;
constexpr double LN2_LOW = 1.9082149292705877e-10;

// exp(x) = 2^n exp(r) with |r| <= ln(2) / 2, and Taylor's series for exp(r). It saturates beyond |x| = 300, so that
// squares of the result stay finite.
static inline Lanes exponential(Lanes x) {
  x = x < -300.0 ? splat(-300.0) : x;
  x = x > 300.0 ? splat(300.0) : x;
  const Lanes shifted = x * (1 / LN2) + ROUNDER;
  const Lanes n = shifted - ROUNDER;
  const Lanes r = x - n * LN2_HIGH - n * LN2_LOW;
  Lanes sum = splat(1);
#pragma GCC unroll 13
  for (int k = 13; k > 0; k--) sum = 1.0 + sum * (r * (1.0 / k));
  return sum * (Lanes)(((Bits)shifted + 1023) << 52);
}

// log(x) = n ln(2) + 2 artanh((m - 1) / (m + 1)), where x = 2^n m and m lies within a factor sqrt(2) of 1.
static inline Lanes logarithm(Lanes x) {
  const Bits exponent = (Bits)(x * 1.4142135623730951) >> 52;
  const Lanes n = (Lanes)(exponent + (Bits)splat(ROUNDER)) - (ROUNDER + 1023);
  const Lanes m = (Lanes)((Bits)x - ((exponent - 1023) << 52));
  const Lanes s = (m - 1.0) / (m + 1.0);
  Lanes sum = {};
#pragma GCC unroll 11
  for (int k = 21; k > 0; k -= 2) sum = 2.0 / k + sum * (s * s);
  return x > 0.0 ? n * LN2 + s * sum : splat(__builtin_nan(""));
}

// Exchanges the odd runs of `Run` lanes in `a` with the even runs in `b`.
template <int Run, class V, size_t... Lane>
static inline void exchange(V& a, V& b, std::index_sequence<Lane...>) {
  constexpr size_t N = sizeof...(Lane);
#if defined(__clang__)
#define SHUFFLE(...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(...) __builtin_shuffle(a, b, decltype(a < b){__VA_ARGS__})
#endif
  const V evens = SHUFFLE((Lane & Run ? N + Lane - Run : Lane)...);
  b = SHUFFLE((Lane & Run ? N + Lane : Lane + Run)...);
  a = evens;
#undef SHUFFLE
}

// Transposes each square of N by N numbers in N vectors. The compiler drops the shuffles of results that go unused.
template <int N, int Run = N / 2, class V>
static inline void transpose(V (&tile)[N]) {
  if constexpr (Run > 0) {
#pragma GCC unroll 8
    for (int k = 0; k < N; k++) {
      if (!(k & Run)) exchange<Run>(tile[k], tile[k + Run], std::make_index_sequence<sizeof(V) / sizeof(tile[0][0])>());
    }
    transpose<N, Run / 2>(tile);
  }
}

// Calls `action` with the number `count`, from 1 to `Most`, as a constant.
template <int Most, class Action>
static inline void withConstant(int count, Action action) {
  if (count == Most) return action(std::integral_constant<int, Most>());
  if constexpr (Most > 1) withConstant<Most - 1>(count, action);
}

// How many bytes ahead of its use a stream is asked for. The processor's own guesses stop at each page's end.
constexpr int AHEAD = 2048;

// Asks for a cache line at every 64th of `bytes` bytes, which need not exist.
static inline void prefetch(const void* from, size_t bytes) {
  for (size_t k = 0; k < bytes; k += 64) __builtin_prefetch(static_cast<const char*>(from) + k);
  // GCC would otherwise drop a function that only prefetches, as having no effect.
  asm volatile("");
}

// Asks for the first line of a page some way on, or back if `way` is negative. Its address is then translated, which is
// slow in a virtual machine, before the stream gets there.
static inline void openPage(const void* from, ptrdiff_t way = 1) {
  constexpr uintptr_t PAGE = 4096;
  const uintptr_t there = reinterpret_cast<uintptr_t>(from) + 4 * PAGE * way;
  prefetch(reinterpret_cast<const void*>(way < 0 ? there | (PAGE - 1) : there & ~(PAGE - 1)), 1);
}
