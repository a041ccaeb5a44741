// Prints the machine's memory bandwidth in bytes, and its peak in double-precision operations, per second.
// Usage: machine <threads> <bytes>
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <vector>

#if defined(__AVX512F__)
constexpr int LANES = 8;
#elif defined(__AVX__)
constexpr int LANES = 4;
#else
constexpr int LANES = 2;
#endif
typedef double Lanes __attribute__((vector_size(8 * LANES)));

// Enough independent sums to hide the latency of two multiply-add units, and few enough to stay in registers.
constexpr int CHAINS = 12;
constexpr long STEPS = 20000000;
static volatile double sink, factor = 0.5;

template <int Count>
static void keep(const Lanes (&sums)[Count]) {
  Lanes total = {};
  for (Lanes sum : sums) total += sum;
  for (int lane = 0; lane < LANES; lane++) sink = total[lane];
}

// One core may need several streams at once to keep the memory busy.
template <int Streams>
static void readAll(const std::vector<Lanes>& data) {
  const size_t length = data.size() / Streams;
  Lanes sums[Streams] = {};
  for (size_t k = 0; k < length; k++) {
    for (int stream = 0; stream < Streams; stream++) sums[stream] += data[stream * length + k];
  }
  keep(sums);
}

static void multiplyAndAdd() {
  const Lanes scale = Lanes{} + factor;
  Lanes sums[CHAINS];
  for (Lanes& sum : sums) sum = Lanes{} + factor;
  for (long step = 0; step < STEPS; step++) {
    for (Lanes& sum : sums) sum = sum * scale + scale;
  }
  keep(sums);
}

template <class Work>
static double bestSeconds(int threads, Work work) {
  double best = 1e9;
  for (int round = 0; round < 5; round++) {
    const auto start = std::chrono::steady_clock::now();
    std::vector<std::thread> running;
    for (int part = 0; part < threads; part++) running.emplace_back(work, part);
    for (auto& thread : running) thread.join();
    best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best;
}

int main(int, char** words) {
  const int threads = atoi(words[1]);
  const double bytes = atof(words[2]);
  std::vector<std::vector<Lanes>> data(threads);
  for (auto& part : data) part.assign(size_t(bytes / threads / sizeof(Lanes)), Lanes{} + 1);
  double reading = 1e9;
  for (auto read : {readAll<1>, readAll<2>, readAll<4>, readAll<8>}) {
    reading = std::min(reading, bestSeconds(threads, [&](int part) { read(data[part]); }));
  }
  const double computing = bestSeconds(threads, [](int) { multiplyAndAdd(); });
  printf("%g %g\n", bytes / reading, 2.0 * LANES * CHAINS * STEPS * threads / computing);
}
