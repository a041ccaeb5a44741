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

static inline Lanes splat(double x) { return x - Lanes{}; }

static inline Lanes magnitude(Lanes x) { return (Lanes)((Bits)x & ~(Bits)splat(-0.0)); }

static inline Lanes squareRoot(Lanes x) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_pd(0xff, x);
#elif defined(__AVX2__)
  return _mm256_sqrt_pd(x);
#elif defined(__SSE2__)
  return _mm_sqrt_pd(x);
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

// Turns four rows of four numbers into four columns.
static inline void transpose(Double4 (&tile)[4]) {
#if defined(__clang__)
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
  typedef int64_t Picks __attribute__((vector_size(32)));
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, Picks{__VA_ARGS__})
#endif
  const Double4 a = SHUFFLE(tile[0], tile[1], 0, 4, 2, 6), b = SHUFFLE(tile[0], tile[1], 1, 5, 3, 7);
  const Double4 c = SHUFFLE(tile[2], tile[3], 0, 4, 2, 6), d = SHUFFLE(tile[2], tile[3], 1, 5, 3, 7);
  tile[0] = SHUFFLE(a, c, 0, 1, 4, 5);
  tile[1] = SHUFFLE(b, d, 0, 1, 4, 5);
  tile[2] = SHUFFLE(a, c, 2, 3, 6, 7);
  tile[3] = SHUFFLE(b, d, 2, 3, 6, 7);
#undef SHUFFLE
}
