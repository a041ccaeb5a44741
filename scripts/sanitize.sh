#!/bin/sh
# Builds the addon with AddressSanitizer into build/sanitize, and runs its tests under it. They include one small solve
# for each instruction set of this processor. Needs Linux, g++ and an earlier `npm run build`.
set -eu
cd "$(dirname "$0")/.."
out=build/sanitize
mkdir -p "$out"
rm -f "$out"/*.o

# Without optimisation, every access in the source is made, and the formulas compile several times faster.
compile() {
  name=$1
  shift
  echo "Compiling $name"
  g++ -std=c++17 -O0 -g1 -fPIC -fsanitize=address -fvisibility=hidden -Wno-psabi -DNAPI_VERSION=8 \
    -DNAPI_CPP_EXCEPTIONS -isystem node_modules/node-addon-api -isystem node_modules/node-api-headers/include \
    "$@" -c "native/$name.cpp" -o "$out/${name##*/}.o"
}

compile addon -D_GLIBCXX_ASSERTIONS
compile generated/fingerprint
compile kernels-baseline
if [ "$(uname -m)" = x86_64 ]; then
  compile kernels-avx2 -mavx2 -mfma
  compile kernels-avx512 -mavx512f -mavx512dq -mavx512vl -mfma
fi
g++ -shared -pthread -fsanitize=address "$out"/*.o -o "$out/shockmesh.node"

# Node is not built with the sanitizer, so its runtime has to be loaded first, with the C++ library whose exceptions it
# follows. Node leaves memory to the system at exit, which would be reported as leaks.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0 SHOCKMESH_TEST_ADDON="$PWD/$out/shockmesh.node" \
  node node_modules/vitest/vitest.mjs run test/addon --maxWorkers=1
