// The MPI calls behind src/node/mpi/ranks.ts. This is an addon of its own, so that the kernels' addon needs no MPI.
// It uses Node's C interface alone, and so builds with one call of the user's mpicxx.

#define NAPI_VERSION 8
#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>
#include <node_api.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <stdexcept>
#include <thread>
#include <vector>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace {

// Keeps the messages of a halo apart from those that carry plain data.
enum Tag { HALO, DATA };

// MPI's own waits spin for as long as they last. This one spins only while a rank in step with the others would still
// be waiting. Then it naps, each time for a small share of the time gone, so that it is never much too late.
void finish(MPI_Request* requests, int count) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  for (int done = 0;;) {
    // One call may only take in a message, and the next act on it.
    for (int k = 0; k < 3; k++) {
      MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE);
      if (done) return;
    }
    const std::chrono::nanoseconds waited = std::chrono::steady_clock::now() - start;
    if (waited > 1ms) std::this_thread::sleep_for(std::min<std::chrono::nanoseconds>(waited / 24, 5ms));
  }
}

template <class T>
struct Span {
  T* data;
  size_t size;
};

// The arguments of a call, in turn.
class Call {
 public:
  const napi_env env;

  Call(napi_env env, napi_callback_info info) : env(env) {
    size_t count = MOST;
    napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  }

  int integer() {
    int32_t value;
    if (napi_get_value_int32(env, values[next++], &value) != napi_ok) throw std::invalid_argument("a number is needed");
    return value;
  }

  bool nextIs(napi_typedarray_type wanted) const {
    napi_typedarray_type type;
    return napi_get_typedarray_info(env, values[next], &type, nullptr, nullptr, nullptr, nullptr) == napi_ok &&
           type == wanted;
  }

  template <class T>
  Span<T> array(napi_typedarray_type type) {
    if (!nextIs(type)) throw std::invalid_argument("an array of another type is needed");
    void* data;
    size_t size;
    napi_get_typedarray_info(env, values[next++], nullptr, &size, &data, nullptr, nullptr);
    return {static_cast<T*>(data), size};
  }

 private:
  static constexpr size_t MOST = 5;
  napi_value values[MOST];
  size_t next = 0;
};

// MPI counts in 32 bits, so a long array goes in pieces. `post` starts the transfer of one.
template <class T, class Post>
void inPieces(Span<T> all, Post post) {
  constexpr size_t PIECE = 1 << 27;
  for (size_t first = 0; first < all.size; first += PIECE) {
    MPI_Request request;
    post(all.data + first, int(std::min(PIECE, all.size - first)), &request);
    finish(&request, 1);
  }
}

// Writes this process's rank, and the number of ranks.
void start(Call& call) {
  const auto place = call.array<int32_t>(napi_int32_array);
  if (place.size < 2) throw std::invalid_argument("room for two numbers is needed");
  int provided;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &place.data[0]);
  MPI_Comm_size(MPI_COMM_WORLD, &place.data[1]);
}

void stop(Call&) {
  MPI_Request request;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  finish(&request, 1);
  MPI_Finalize();
}

void abortAll(Call& call) { MPI_Abort(MPI_COMM_WORLD, call.integer()); }

template <class T>
void reduce(Span<T> values, MPI_Datatype type, MPI_Op operation) {
  inPieces(values, [&](T* data, int count, MPI_Request* request) {
    MPI_Iallreduce(MPI_IN_PLACE, data, count, type, operation, MPI_COMM_WORLD, request);
  });
}

void sum(Call& call) {
  if (call.nextIs(napi_float32_array)) return reduce(call.array<float>(napi_float32_array), MPI_FLOAT, MPI_SUM);
  reduce(call.array<double>(napi_float64_array), MPI_DOUBLE, MPI_SUM);
}

void max(Call& call) { reduce(call.array<double>(napi_float64_array), MPI_DOUBLE, MPI_MAX); }

struct Parcels {
  Span<int32_t> offsets;
  Span<double> values;

  Parcels(Call& call, size_t peers)
      : offsets(call.array<int32_t>(napi_int32_array)), values(call.array<double>(napi_float64_array)) {
    if (offsets.size != peers + 1 || offsets.data[0] < 0 ||
        !std::is_sorted(offsets.data, offsets.data + offsets.size) || size_t(offsets.data[peers]) > values.size) {
      throw std::invalid_argument("the parcels do not fit their array");
    }
  }

  double* at(size_t peer) const { return values.data + offsets.data[peer]; }
  int size(size_t peer) const { return offsets.data[peer + 1] - offsets.data[peer]; }
};

void exchange(Call& call) {
  const auto peers = call.array<int32_t>(napi_int32_array);
  const Parcels out(call, peers.size), in(call, peers.size);
  std::vector<MPI_Request> requests(2 * peers.size);
  for (size_t k = 0; k < peers.size; k++) {
    MPI_Irecv(in.at(k), in.size(k), MPI_DOUBLE, peers.data[k], HALO, MPI_COMM_WORLD, &requests[2 * k]);
    MPI_Isend(out.at(k), out.size(k), MPI_DOUBLE, peers.data[k], HALO, MPI_COMM_WORLD, &requests[2 * k + 1]);
  }
  finish(requests.data(), int(requests.size()));
}

void send(Call& call) {
  const int rank = call.integer();
  inPieces(call.array<uint8_t>(napi_uint8_array), [&](uint8_t* data, int count, MPI_Request* request) {
    MPI_Isend(data, count, MPI_BYTE, rank, DATA, MPI_COMM_WORLD, request);
  });
}

void receive(Call& call) {
  const int rank = call.integer();
  inPieces(call.array<uint8_t>(napi_uint8_array), [&](uint8_t* data, int count, MPI_Request* request) {
    MPI_Irecv(data, count, MPI_BYTE, rank, DATA, MPI_COMM_WORLD, request);
  });
}

void broadcast(Call& call) {
  inPieces(call.array<uint8_t>(napi_uint8_array), [&](uint8_t* data, int count, MPI_Request* request) {
    MPI_Ibcast(data, count, MPI_BYTE, 0, MPI_COMM_WORLD, request);
  });
}

// Hands the C allocator's free pages back to the system.
void trim(Call&) {
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

template <void (*Action)(Call&)>
napi_value callback(napi_env env, napi_callback_info info) {
  try {
    Call call(env, info);
    Action(call);
  } catch (const std::exception& error) {
    napi_throw_type_error(env, nullptr, error.what());
  }
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  const std::pair<const char*, napi_callback> functions[] = {
      {"start", callback<start>}, {"stop", callback<stop>},       {"abort", callback<abortAll>},
      {"sum", callback<sum>},     {"max", callback<max>},         {"exchange", callback<exchange>},
      {"send", callback<send>},   {"receive", callback<receive>}, {"broadcast", callback<broadcast>},
      {"trim", callback<trim>}};
  for (const auto& [name, function] : functions) {
    napi_value value;
    napi_create_function(env, name, NAPI_AUTO_LENGTH, function, nullptr, &value);
    napi_set_named_property(env, exports, name, value);
  }
  // As VERSION in src/node/mpi/addon.ts.
  napi_value version;
  napi_create_int32(env, 1, &version);
  napi_set_named_property(env, exports, "version", version);
  return exports;
}
