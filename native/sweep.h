// The loop around the formulas: rows are gathered into lanes, formulas run on the lanes, and results are scattered.

static inline double* slotAt(char* scratch, int offset) { return reinterpret_cast<double*>(scratch + offset); }

// Columns of the rows that `index` names go to consecutive slots.
static inline void gather(double* slots, const double* rows, const int32_t* index, size_t width, int count) {
  for (int item = 0; item < BATCH; item += 4) {
    const double* row[4];
    for (int k = 0; k < 4; k++) {
      row[k] = rows + index[item + k] * width;
      // The next batch's rows arrive while this one's formulas run. After the last batch, the index is spare bytes.
      const double* next = rows + index[BATCH + item + k] * width;
      for (int column = 0; column < count + 7; column += 8) __builtin_prefetch(next + column);
    }
    int column = 0;
    for (; column + 4 <= count; column += 4) {
      Double4 tile[4];
      for (int k = 0; k < 4; k++) tile[k] = load<Double4>(row[k] + column);
      transpose(tile);
      for (int k = 0; k < 4; k++) store(slots + (column + k) * BATCH + item, tile[k]);
    }
    for (; column < count; column++) {
      store(slots + column * BATCH + item, Double4{row[0][column], row[1][column], row[2][column], row[3][column]});
    }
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

// Stores (Sign 0), adds or subtracts. A negative index marks a row that belongs to another part.
template <int Sign, class T>
static inline void scatter(char* scratch, int batch, Arguments args) {
  T* rows = args.array<T>();
  const int32_t* index = args.array<int32_t>() + size_t(batch) * BATCH;
  const size_t width = args.next();
  rows += args.next();
  const int count = args.next();
  const int32_t* slots = args.words;
  for (int item = 0; item < BATCH; item += 4) {
    const int32_t row[4] = {index[item], index[item + 1], index[item + 2], index[item + 3]};
    int column = 0;
    for (; column + 4 <= count; column += 4) {
      Double4 tile[4];
      for (int k = 0; k < 4; k++) tile[k] = load<Double4>(slotAt(scratch, slots[column + k]) + item);
      transpose(tile);
      for (int k = 0; k < 4; k++) {
        if (row[k] < 0) continue;
        T* to = rows + row[k] * width + column;
        if constexpr (sizeof(T) == 8) {
          deposit<Sign>(to, tile[k]);
        } else {
          deposit<Sign>(to, __builtin_convertvector(tile[k], Float4));
        }
      }
    }
    for (; column < count; column++) {
      const double* values = slotAt(scratch, slots[column]) + item;
      for (int k = 0; k < 4; k++) {
        if (row[k] >= 0) deposit<Sign>(rows + row[k] * width + column, T(values[k]));
      }
    }
  }
}

static inline void runInstructions(char* scratch, int batch, Arguments& program) {
  for (int operation; (operation = program.next()) != DO_END;) {
    const int length = program.next();
    Arguments args = program;
    program.words += length;
    switch (operation) {
      case DO_BROADCAST: {
        const double* values = args.array<double>();
        const int count = args.next();
        double* slots = slotAt(scratch, args.next());
        for (int k = 0; k < count * BATCH; k += LANES) store(slots + k, splat(values[k / BATCH]));
        break;
      }
      case DO_LOAD: {
        const double* values = args.array<double>();
        const int count = args.next() * BATCH;
        double* slots = slotAt(scratch, args.next());
        values += size_t(batch) * count;
        for (int k = 0; k < count; k += LANES) {
          __builtin_prefetch(values + 2 * count + k);
          store(slots + k, load<Lanes>(values + k));
        }
        break;
      }
      case DO_GATHER:
      case DO_GATHER_SINGLE: {
        void* rows = args.array<void>();
        const int32_t* index = args.array<int32_t>() + size_t(batch) * BATCH;
        const int width = args.next(), first = args.next(), count = args.next();
        double* slots = slotAt(scratch, args.next());
        if (operation == DO_GATHER) {
          gather(slots, static_cast<double*>(rows) + first, index, width, count);
        } else {
          gatherSingle(slots, static_cast<float*>(rows) + first, index, width, count);
        }
        break;
      }
      case DO_CALL:
        routines[args.words[0]](scratch, args.words + 1);
        break;
      case DO_STORE:
        scatter<0, double>(scratch, batch, args);
        break;
      case DO_ADD:
        scatter<1, double>(scratch, batch, args);
        break;
      case DO_SUBTRACT:
        scatter<-1, double>(scratch, batch, args);
        break;
      case DO_ADD_SINGLE:
        scatter<1, float>(scratch, batch, args);
        break;
      case DO_SUBTRACT_SINGLE:
        scatter<-1, float>(scratch, batch, args);
        break;
    }
  }
}

// The first list of instructions runs once, and the second for each batch.
static void sweep(Arguments args, int part, int first, int end) {
  char* scratch = args.array<char>();
  scratch += size_t(part) * args.next();
  runInstructions(scratch, 0, args);
  for (int batch = first; batch < end; batch++) {
    Arguments program = args;
    runInstructions(scratch, batch, program);
  }
}
