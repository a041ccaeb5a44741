// The loop around the formulas: rows are gathered into lanes, formulas run on the lanes, and results are scattered.

// The words are a count, that many pairs of slots, and the slot for the sum of their products.
static inline void sumProducts(char* scratch, Arguments args) {
  Lanes sums[BATCH / LANES] = {};
  for (int count = args.next(); count > 0; count--) {
    const double* first = slotAt(scratch, args.next());
    const double* second = slotAt(scratch, args.next());
    for (int k = 0; k < BATCH / LANES; k++) sums[k] += load<Lanes>(first + k * LANES) * load<Lanes>(second + k * LANES);
  }
  double* slot = slotAt(scratch, args.next());
  for (int k = 0; k < BATCH / LANES; k++) store(slot + k * LANES, sums[k]);
}

// Gives what follows the instructions' end.
static Arguments runInstructions(char* scratch, int batch, Arguments program) {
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
          prefetch(values + k + AHEAD / 8, 1);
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
        prefetch(index + 8 * BATCH, 1);
        if (operation == DO_GATHER) {
          gather(slots, static_cast<double*>(rows) + first, index, width, count);
        } else {
          gatherSingle(slots, static_cast<float*>(rows) + first, index, width, count);
        }
        break;
      }
      case DO_PREFETCH:
        prefetchFront(batch, args);
        break;
      case DO_CALL:
        routines[args.words[0]](scratch, args.words + 1);
        break;
      case DO_PRODUCTS:
        sumProducts(scratch, args);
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
  return program;
}

// The first list of instructions runs once, and the second for each batch.
static void sweep(Arguments args, int part, int first, int end) {
  char* scratch = args.array<char>();
  scratch += size_t(part) * args.next();
  const Arguments program = runInstructions(scratch, 0, args);
  for (int batch = first; batch < end; batch++) runInstructions(scratch, batch, program);
}
