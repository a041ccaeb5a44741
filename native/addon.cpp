// The border between JavaScript and the kernels.
#include <napi.h>
#if defined(__linux__)
#include <sys/mman.h>
#endif

#include <memory>
#include <string>
#include <vector>

#include "pool.h"

namespace baseline {
void runPart(const Job&, int);
}
#if defined(__x86_64__)
namespace avx2 {
void runPart(const Job&, int);
}
namespace avx512 {
void runPart(const Job&, int);
}
#endif

namespace {

struct InstructionSet {
  std::string name;
  PartRunner runPart;
};

// The sets that this processor can run, widest first.
std::vector<InstructionSet> usableSets() {
  std::vector<InstructionSet> sets;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    sets.push_back({"avx512", avx512::runPart});
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets.push_back({"avx2", avx2::runPart});
#endif
  sets.push_back({"baseline", baseline::runPart});
  return sets;
}

void* dataOf(Napi::Value value) {
  void* data = nullptr;
  if (napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr) != napi_ok) {
    throw Napi::TypeError::New(value.Env(), "a typed array is needed");
  }
  return data;
}

// A job with its own copy of the words. JavaScript keeps the arrays alive for as long as it keeps the job.
struct PreparedJob {
  std::vector<int32_t> words;
  std::vector<void*> arrays;
};

class Engine : public Napi::ObjectWrap<Engine> {
 public:
  explicit Engine(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    threads_ = info[0].As<Napi::Number>().Int32Value();
    const std::string name = info[1].As<Napi::String>();
    if (threads_ < 1 || threads_ > MAX_PARTS) throw Napi::RangeError::New(info.Env(), "threads out of range");
    for (const auto& set : usableSets()) {
      if (set.name == name) pool_ = std::make_unique<Pool>(threads_, set.runPart);
    }
    if (!pool_) throw Napi::RangeError::New(info.Env(), "this processor has no instruction set " + name);
  }

  Napi::Value prepare(const Napi::CallbackInfo& info) {
    const auto words = info[0].As<Napi::Int32Array>();
    const auto arrays = info[1].As<Napi::Array>();
    if (words.ElementLength() < 2 || words[1] > threads_) throw Napi::RangeError::New(info.Env(), "malformed job");
    auto job = std::make_unique<PreparedJob>();
    job->words.assign(words.Data(), words.Data() + words.ElementLength());
    for (uint32_t k = 0; k < arrays.Length(); k++) job->arrays.push_back(dataOf(arrays[k]));
    return Napi::External<PreparedJob>::New(info.Env(), job.release(), [](Napi::Env, PreparedJob* old) { delete old; });
  }

  void run(const Napi::CallbackInfo& info) {
    if (!pool_) throw Napi::Error::New(info.Env(), "the back end is closed");
    const PreparedJob* job = info[0].As<Napi::External<PreparedJob>>().Data();
    pool_->run(Job{job->words.data(), job->arrays.data()});
  }

  void close(const Napi::CallbackInfo&) { pool_.reset(); }

 private:
  int threads_;
  std::unique_ptr<Pool> pool_;
};

// Readies fresh bytes for the kernels, and gives the distance from their start to the next cache line.
Napi::Value adopt(const Napi::CallbackInfo& info) {
  const uintptr_t start = reinterpret_cast<uintptr_t>(dataOf(info[0]));
#if defined(MADV_HUGEPAGE)
  // Gathers from a large array miss the address cache far less often on huge pages.
  const uintptr_t page = 2 << 20, first = (start + page - 1) / page * page;
  const uintptr_t end = (start + info[0].As<Napi::TypedArray>().ByteLength()) / page * page;
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
  return Napi::Number::New(info.Env(), -start % 64);
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  auto names = Napi::Array::New(env);
  for (const auto& set : usableSets()) names[names.Length()] = set.name;
  exports["instructionSets"] = names;
  exports["adopt"] = Napi::Function::New(env, adopt);
  exports["Engine"] = Engine::DefineClass(
      env, "Engine",
      {Engine::InstanceMethod<&Engine::prepare>("prepare"), Engine::InstanceMethod<&Engine::run>("run"),
       Engine::InstanceMethod<&Engine::close>("close")});
  return exports;
}

}  // namespace

NODE_API_MODULE(shockmesh, initialise)
