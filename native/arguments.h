// Reads the words of a job in order.
struct Arguments {
  const int32_t* words;
  void* const* arrays;

  int next() { return *words++; }

  template <class T>
  T* array() {
    return static_cast<T*>(arrays[next()]);
  }
};
