# The native back end, for cmake-js. binding.gyp builds the same sources with node-gyp.
cmake_minimum_required(VERSION 3.15)
project(shockmesh CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
find_package(Threads REQUIRED)

add_library(shockmesh SHARED native/addon.cpp native/kernels-baseline.cpp ${CMAKE_JS_SRC})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(shockmesh PRIVATE native/kernels-avx2.cpp native/kernels-avx512.cpp)
  set_source_files_properties(native/kernels-avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(native/kernels-avx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq;-mavx512vl;-mfma")
endif()

# No function that passes a vector is visible outside its file, so notes on their calling convention do not apply.
target_compile_options(shockmesh PRIVATE -O3 -ffp-contract=fast -fno-math-errno -Wall -Wextra -Wno-psabi)
target_compile_definitions(shockmesh PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS)
target_include_directories(shockmesh SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(shockmesh PRIVATE ${CMAKE_JS_LIB} Threads::Threads)
set_target_properties(shockmesh PROPERTIES PREFIX "" SUFFIX ".node")
