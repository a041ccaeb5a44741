// The instruction sets that the kernels are compiled for, and which of them this processor can run.
#pragma once
#include <string>
#include <vector>

#include "job.h"

namespace baseline {
void runPart(const Job&, int);
}
namespace avx2 {
void runPart(const Job&, int);
}
namespace avx512 {
void runPart(const Job&, int);
}

struct InstructionSet {
  std::string name;
  PartRunner runPart;
};

#if defined(__x86_64__)
// Asks the processor itself, since `__builtin_cpu_supports` needs a library that clang-cl does not link.
inline std::vector<InstructionSet> findSets() {
  struct Registers {
    uint32_t a, b, c, d;
  };
  const auto identify = [](uint32_t leaf) {
    Registers r;
    asm("cpuid" : "=a"(r.a), "=b"(r.b), "=c"(r.c), "=d"(r.d) : "a"(leaf), "c"(0));
    return r;
  };
  const auto hasAll = [](uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; };
  constexpr uint32_t FMA = 1 << 12, OSXSAVE = 1 << 27, AVX = 1 << 28;
  constexpr uint32_t AVX2 = 1 << 5, AVX512F = 1 << 16, AVX512DQ = 1 << 17, AVX512VL = 1u << 31;
  constexpr uint32_t YMM_STATE = 0x06, ZMM_STATE = 0xe6;

  std::vector<InstructionSet> sets;
  if (identify(0).a >= 7 && hasAll(identify(1).c, FMA | OSXSAVE | AVX)) {
    // The system must also keep the wide registers when it switches threads.
    uint32_t kept;
    asm volatile("xgetbv" : "=a"(kept) : "c"(0) : "edx");
    const uint32_t features = identify(7).b;
    if (hasAll(kept, ZMM_STATE) && hasAll(features, AVX2 | AVX512F | AVX512DQ | AVX512VL)) {
      sets.push_back({"avx512", avx512::runPart});
    }
    if (hasAll(kept, YMM_STATE) && hasAll(features, AVX2)) sets.push_back({"avx2", avx2::runPart});
  }
  sets.push_back({"sse2", baseline::runPart});
  return sets;
}
#elif defined(__aarch64__)
inline std::vector<InstructionSet> findSets() { return {{"neon", baseline::runPart}}; }
#else
inline std::vector<InstructionSet> findSets() { return {{"generic", baseline::runPart}}; }
#endif

// Widest first.
inline const std::vector<InstructionSet>& usableSets() {
  static const auto sets = findSets();
  return sets;
}
