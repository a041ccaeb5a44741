// Moves numbers between the rows of an array and the slots of a batch.

// Longer rows are taken in pieces of this many columns, each by code that is unrolled for its length.
constexpr int PIECE = 16;

static inline double* slotAt(char* scratch, int offset) { return reinterpret_cast<double*>(scratch + offset); }

template <int Count>
static inline void gatherTile(double* slots, const double* const (&row)[LANES], int column) {
#if defined(__AVX512F__)
  // Half as wide, so that fewer loads straddle two cache lines.
  if constexpr (Count <= 4) {
    Lanes tile[4];
    for (int k = 0; k < 4; k++) {
      const Lanes low = _mm512_castpd256_pd512(load<Double4>(row[k] + column));
      tile[k] = _mm512_mask_broadcast_f64x4(low, 0xf0, load<Double4>(row[k + 4] + column));
    }
    transpose(tile);
    for (int k = 0; k < Count; k++) store(slots + (column + k) * BATCH, tile[k]);
    return;
  }
#endif
  Lanes tile[LANES];
  for (int k = 0; k < LANES; k++) tile[k] = load<Lanes>(row[k] + column);
  transpose(tile);
  for (int k = 0; k < Count; k++) store(slots + (column + k) * BATCH, tile[k]);
}

template <int Count>
__attribute__((noinline)) static void gatherPiece(double* slots, const double* rows, const int32_t* index,
                                                  size_t width) {
#pragma GCC unroll 1
  for (int item = 0; item < BATCH; item += LANES) {
    const double* row[LANES];
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) row[k] = rows + index[item + k] * width;
    for (int column = 0; column + LANES <= Count; column += LANES) gatherTile<LANES>(slots + item, row, column);
    if constexpr (Count % LANES > 0) gatherTile<Count % LANES>(slots + item, row, Count - Count % LANES);
  }
}

// In band order, the rows that a sweep has reached lie behind a front that moves steadily on. This asks for a few rows
// some way ahead of it.
static inline void prefetchFront(int batch, Arguments args) {
  const double* values = args.array<double>();
  const int32_t* index = args.array<int32_t>() + size_t(batch) * BATCH;
  const size_t width = args.next(), rows = args.next();
  int32_t front = 0;
#pragma GCC unroll 1
  for (int item = 0; item < BATCH; item++) front = index[item] > front ? index[item] : front;
  prefetch(values + front * width + AHEAD / 8, 8 * rows * width);
}

// Columns of the rows that `index` names go to consecutive slots.
static inline void gather(double* slots, const double* rows, const int32_t* index, size_t width, int count) {
  for (int column = 0; column < count; column += PIECE) {
    withConstant<PIECE>(count - column < PIECE ? count - column : PIECE,
                        [&](auto size) { gatherPiece<size>(slots + column * BATCH, rows + column, index, width); });
  }
}

static inline void gatherSingle(double* slots, const float* rows, const int32_t* index, size_t width, int count) {
  for (int item = 0; item < BATCH; item++) {
    for (int column = 0; column < count; column++) slots[column * BATCH + item] = rows[index[item] * width + column];
  }
}

template <int Sign, class V>
static inline void deposit(void* to, V value) {
  store(to, Sign == 0 ? value : Sign > 0 ? load<V>(to) + value : load<V>(to) - value);
}

// Takes `Count` columns, a power of two, for all items. A negative index marks a row that belongs to another part.
template <int Sign, int Count, class T>
static inline void scatterTile(T* rows, const int32_t* index, size_t width, char* scratch, const int32_t* slots) {
  typedef T Piece __attribute__((vector_size(Count * sizeof(T))));
  using Column = std::conditional_t<sizeof(T) == 8, Lanes, Singles>;
  const double* columns[Count];
  for (int k = 0; k < Count; k++) columns[k] = slotAt(scratch, slots[k]);
#pragma GCC unroll 1
  for (int item = 0; item < BATCH; item += LANES) {
    Column tile[Count];
    for (int k = 0; k < Count; k++) tile[k] = __builtin_convertvector(load<Lanes>(columns[k] + item), Column);
    transpose(tile);
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) {
      const int32_t row = index[item + k];
      if (__builtin_expect(row < 0, 0)) continue;
      if constexpr (Count == 1) {
        deposit<Sign>(rows + row * width, T(columns[0][item + k]));
      } else {
        deposit<Sign>(rows + row * width, load<Piece>(reinterpret_cast<T*>(&tile[k % Count]) + k / Count * Count));
      }
    }
  }
}

template <int Sign, int Count, class T>
static inline void scatterColumns(T* rows, const int32_t* index, size_t width, char* scratch, const int32_t* slots,
                                  int count) {
  for (; count >= Count; count -= Count, rows += Count, slots += Count) {
    scatterTile<Sign, Count>(rows, index, width, scratch, slots);
  }
  if constexpr (Count > 1) scatterColumns<Sign, Count / 2>(rows, index, width, scratch, slots, count);
}

// Stores (Sign 0), adds or subtracts.
template <int Sign, class T>
__attribute__((noinline)) static void scatter(char* scratch, int batch, Arguments args) {
  T* rows = args.array<T>();
  const int32_t* index = args.array<int32_t>() + size_t(batch) * BATCH;
  const size_t width = args.next();
  rows += args.next();
  const int count = args.next();
  // A matrix's blocks are reached in no order. After the last batch, the index is spare bytes.
  if constexpr (sizeof(T) == 4) {
    for (int item = BATCH; item < 2 * BATCH; item++) prefetch(rows + index[item] * ptrdiff_t(width), 4 * count + 60);
  }
  prefetch(index + 8 * BATCH, 1);
  scatterColumns<Sign, LANES>(rows, index, width, scratch, args.words, count);
}
