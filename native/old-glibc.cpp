// Lets an addon that is linked against a recent glibc load on every one that Node runs on. The C++ runtime that is
// linked in asks for a few symbols of later versions, and finds these first.
#include <features.h>

#if defined(__GLIBC__) && (defined(__x86_64__) || defined(__aarch64__))
#include <link.h>

#if defined(__x86_64__)
#define FIRST_VERSION "GLIBC_2.2.5"
#else
#define FIRST_VERSION "GLIBC_2.17"
#endif

// These moved from libpthread to libc in 2.34, unchanged but for their version.
#define FORWARD(name, parameters, arguments)               \
  extern "C" int first_##name parameters;                  \
  asm(".symver first_" #name "," #name "@" FIRST_VERSION); \
  int own_##name parameters asm(#name);                    \
  int own_##name parameters { return first_##name arguments; }

FORWARD(pthread_create, (void* thread, void* options, void* start, void* data), (thread, options, start, data))
FORWARD(pthread_join, (unsigned long thread, void* result), (thread, result))
FORWARD(pthread_once, (void* flag, void* action), (flag, action))
FORWARD(__pthread_key_create, (void* key, void* destructor), (key, destructor))

// Node always has several threads.
char singleThreaded asm("__libc_single_threaded") = 0;

#if __GLIBC_PREREQ(2, 35)
// Gives the unwinder the table of frames for the code at `address`, as it found them for itself before 2.35.
int findObject(void* address, dl_find_object* found) asm("_dl_find_object");
int findObject(void* address, dl_find_object* found) {
  *found = {};
  found->dlfo_map_start = address;
  const auto search = [](dl_phdr_info* object, size_t, void* data) -> int {
    auto& answer = *static_cast<dl_find_object*>(data);
    const ElfW(Addr) offset = reinterpret_cast<ElfW(Addr)>(answer.dlfo_map_start) - object->dlpi_addr;
    bool holds = false;
    answer.dlfo_eh_frame = nullptr;
    for (const auto* part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum; part++) {
      if (part->p_type == PT_LOAD && offset - part->p_vaddr < part->p_memsz) holds = true;
      if (part->p_type == PT_GNU_EH_FRAME)
        answer.dlfo_eh_frame = reinterpret_cast<void*>(object->dlpi_addr + part->p_vaddr);
    }
    return holds;
  };
  return dl_iterate_phdr(search, found) ? 0 : -1;
}
#endif
#endif
