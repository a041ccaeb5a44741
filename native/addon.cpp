// The border between JavaScript and the kernels.

// A cancelled run's thread may be stopped in mid-call. Without this, the error that it cannot take ends the process.
#define NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
#include <napi.h>
#if defined(__linux__)
#include <sys/mman.h>
#endif

#include <map>
#include <memory>
#include <string>
#include <unordered_set>
#include <vector>

#if defined(__GLIBC__)
#include <malloc.h>
#include <unistd.h>
#endif

#include "check.h"
#include "pool.h"
#include "processor.h"

// Names the sources that this was compiled from. scripts/addon-sources.ts writes it.
extern const char FINGERPRINT[];

namespace {

[[noreturn]] void refuse(Napi::Env env, const std::string& fault) { throw Napi::RangeError::New(env, fault); }

// Gives `owned` to the collector, to delete with `object`.
template <class T>
T* attach(Napi::Object object, std::unique_ptr<T> owned) {
  const auto finalise = [](napi_env, void* data, void*) { delete static_cast<T*>(data); };
  if (napi_wrap(object.Env(), object, owned.get(), finalise, nullptr, nullptr) != napi_ok) {
    refuse(object.Env(), "a buffer belongs to another addon");
  }
  return owned.release();
}

// Null if there is none.
void* attachmentOf(Napi::Value value) {
  void* data = nullptr;
  return value.IsObject() && napi_unwrap(value.Env(), value, &data) == napi_ok ? data : nullptr;
}

// A buffer holds either indices or numbers for all its life, so that no job can write over indices that were checked.
constexpr napi_type_tag INDICES{0x8f3c5b1e6a7d4c02, 0xb94e17d0c3a85f61};
constexpr napi_type_tag NUMBERS{0x8f3c5b1e6a7d4c02, 0x52d6e8a1f70b493c};

// Says whether this is the buffer's first use.
bool dedicate(Napi::Object buffer, const napi_type_tag& use) {
  if (buffer.CheckTypeTag(&use)) return false;
  if (buffer.Get("resizable").ToBoolean()) refuse(buffer.Env(), "a buffer can change its size");
  if (napi_type_tag_object(buffer.Env(), buffer, &use) != napi_ok) {
    refuse(buffer.Env(), "a buffer holds both indices and numbers");
  }
  return true;
}

// The facts hang on the buffer itself, and not on its address, which a later buffer may be given.
IndexFacts* factsOf(Napi::Object buffer, const int32_t* values, size_t length) {
  using Known = std::map<std::pair<const int32_t*, size_t>, IndexFacts>;
  auto* known =
      dedicate(buffer, INDICES) ? attach(buffer, std::make_unique<Known>()) : static_cast<Known*>(attachmentOf(buffer));
  return &known->try_emplace({values, length}, values, length).first->second;
}

ArrayView viewOf(Napi::Value value) {
  const Napi::Env env = value.Env();
  napi_typedarray_type type;
  size_t length, offset;
  void* data;
  napi_value holder;
  if (napi_get_typedarray_info(env, value, &type, &length, &data, &holder, &offset) != napi_ok ||
      (type != napi_float64_array && type != napi_float32_array && type != napi_int32_array) ||
      !Napi::Value(env, holder).IsArrayBuffer()) {
    refuse(env, "a job's arrays must be unshared, and of doubles, singles or 32-bit integers");
  }
  Napi::ArrayBuffer buffer(env, holder);
  const int64_t spare = buffer.ByteLength() - offset - length * (type == napi_float64_array ? 8 : 4);
  if (type == napi_int32_array) {
    return {Element::Integer, data, int64_t(length), spare, factsOf(buffer, static_cast<int32_t*>(data), length)};
  }
  dedicate(buffer, NUMBERS);
  return {type == napi_float64_array ? Element::Double : Element::Single, data, int64_t(length), spare, nullptr};
}

bool isTyped(Napi::Value value, napi_typedarray_type type) {
  return value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == type;
}

// The jobs of one engine. They share the list with it, since the collector may take them in any order.
using JobList = std::unordered_set<const void*>;

// A checked job, with its own copy of the words.
struct PreparedJob {
  std::vector<int32_t> words;
  std::vector<void*> arrays;
  const std::shared_ptr<JobList> list;

  explicit PreparedJob(std::shared_ptr<JobList> jobs) : list(std::move(jobs)) { list->insert(this); }
  ~PreparedJob() { list->erase(this); }
};

class Engine : public Napi::ObjectWrap<Engine> {
 public:
  explicit Engine(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    threads_ = info[0].As<Napi::Number>().Int32Value();
    const std::string name = info[1].As<Napi::String>();
    if (threads_ < 1 || threads_ > MAX_PARTS) refuse(info.Env(), "threads out of range");
    for (const auto& set : usableSets()) {
      if (set.name == name) pool_ = std::make_unique<Pool>(threads_, set.runPart);
    }
    if (!pool_) refuse(info.Env(), "this processor has no instruction set " + name);
  }

  Napi::Value prepare(const Napi::CallbackInfo& info) {
    const Napi::Env env = info.Env();
    if (!isTyped(info[0], napi_int32_array) || !info[1].IsArray()) refuse(env, "a job is words and a list of arrays");
    const auto words = info[0].As<Napi::Int32Array>();
    const auto arrays = info[1].As<Napi::Array>();
    auto job = std::make_unique<PreparedJob>(jobs_);
    job->words.assign(words.Data(), words.Data() + words.ElementLength());

    // The handle holds the arrays in fixed properties. Unlike references, these let one collection free them all.
    auto handle = Napi::Object::New(env);
    std::vector<ArrayView> views;
    for (uint32_t k = 0; k < arrays.Length(); k++) {
      const Napi::Value array = arrays[k];
      views.push_back(viewOf(array));
      job->arrays.push_back(views.back().data);
      handle.DefineProperty(Napi::PropertyDescriptor::Value(std::to_string(k), array, napi_default));
    }
    try {
      JobCheck(job->words, views).run(threads_);
    } catch (const std::out_of_range& fault) {
      refuse(env, fault.what());
    }
    attach(handle, std::move(job));
    return handle;
  }

  void run(const Napi::CallbackInfo& info) {
    if (!pool_) throw Napi::Error::New(info.Env(), "the back end is closed");
    const auto* job = static_cast<const PreparedJob*>(attachmentOf(info[0]));
    if (jobs_->count(job) == 0) refuse(info.Env(), "this is not a job of this engine");
    pool_->run(Job{job->words.data(), job->arrays.data()});
  }

  void close(const Napi::CallbackInfo&) { pool_.reset(); }

 private:
  int threads_;
  std::unique_ptr<Pool> pool_;
  const std::shared_ptr<JobList> jobs_ = std::make_shared<JobList>();
};

#if defined(__linux__)
// Advises the system on the huge pages that fit between two addresses.
void adviseHugePages(uintptr_t start, uintptr_t stop, int advice) {
  const uintptr_t page = 2 << 20, first = (start + page - 1) / page * page, end = stop / page * page;
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, advice);
}
#endif

// Gathers miss the address cache far less often on huge pages, and touching fresh memory costs a tenth as much.
void preferHugePages([[maybe_unused]] uintptr_t start, [[maybe_unused]] uintptr_t stop) {
#if defined(MADV_HUGEPAGE)
  adviseHugePages(start, stop, MADV_HUGEPAGE);
#endif
}

// Puts the process's next small arrays on huge pages too, by growing glibc's heap once and keeping it.
void widenHeap(const Napi::CallbackInfo&) {
#if defined(__GLIBC__)
  constexpr int SMALL = 2 << 20, ROOM = 384 << 20, USUAL_PAD = 128 << 10;
  mallopt(M_MMAP_THRESHOLD, SMALL);
  mallopt(M_TRIM_THRESHOLD, 2 * ROOM);
  mallopt(M_TOP_PAD, ROOM);
  const uintptr_t start = reinterpret_cast<uintptr_t>(sbrk(0));
  void* volatile block = malloc(SMALL - USUAL_PAD);
  preferHugePages(start, reinterpret_cast<uintptr_t>(sbrk(0)));
  free(block);
  mallopt(M_TOP_PAD, USUAL_PAD);
#endif
}

// Readies fresh bytes for the kernels, and gives the distance from their start to the next cache line.
Napi::Value adopt(const Napi::CallbackInfo& info) {
  if (!isTyped(info[0], napi_uint8_array)) refuse(info.Env(), "bytes are needed");
  const uintptr_t start = reinterpret_cast<uintptr_t>(info[0].As<Napi::Uint8Array>().Data());
  preferHugePages(start, start + info[0].As<Napi::TypedArray>().ByteLength());
  return Napi::Number::New(info.Env(), -start % 64);
}

void discard(const Napi::CallbackInfo& info) {
  if (!isTyped(info[0], napi_uint8_array)) refuse(info.Env(), "bytes are needed");
#if defined(__linux__)
  const uintptr_t start = reinterpret_cast<uintptr_t>(info[0].As<Napi::Uint8Array>().Data());
  adviseHugePages(start, start + info[0].As<Napi::TypedArray>().ByteLength(), MADV_DONTNEED);
#endif
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  auto names = Napi::Array::New(env);
  for (const auto& set : usableSets()) names[names.Length()] = set.name;
  exports["instructionSets"] = names;
  exports["fingerprint"] = Napi::String::New(env, FINGERPRINT);
  exports["adopt"] = Napi::Function::New(env, adopt);
  exports["discard"] = Napi::Function::New(env, discard);
  exports["widenHeap"] = Napi::Function::New(env, widenHeap);
  exports["Engine"] = Engine::DefineClass(
      env, "Engine",
      {Engine::InstanceMethod<&Engine::prepare>("prepare"), Engine::InstanceMethod<&Engine::run>("run"),
       Engine::InstanceMethod<&Engine::close>("close")});
  return exports;
}

}  // namespace

NODE_API_MODULE(shockmesh, initialise)
