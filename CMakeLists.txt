# The native back end, for cmake-js. native/binding.gyp builds the same sources with node-gyp.
cmake_minimum_required(VERSION 3.15)
set(CMAKE_OSX_DEPLOYMENT_TARGET 11.0 CACHE STRING "The oldest macOS that the addon loads on")
project(shockmesh CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
find_package(Threads REQUIRED)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "The kernels need GCC or Clang. On Windows, give cmake-js the option --toolset ClangCL.")
endif()

add_library(shockmesh SHARED native/kernels-baseline.cpp)
# cmake-js names the architecture that is built for, which need not be this machine's.
if(NODE_ARCH STREQUAL "x64")
  target_sources(shockmesh PRIVATE native/kernels-avx2.cpp native/kernels-avx512.cpp)
  set_source_files_properties(native/kernels-avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  set_source_files_properties(native/kernels-avx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512dq;-mavx512vl;-mfma")
endif()
target_sources(shockmesh PRIVATE native/addon.cpp native/generated/fingerprint.cpp ${CMAKE_JS_SRC})

# No function that passes a vector is visible outside its file, so notes on their calling convention do not apply.
set(flags -O3 -ffp-contract=fast -fno-math-errno -Wall -Wextra -Wno-psabi)
if(MSVC)
  list(TRANSFORM flags PREPEND /clang:)
  target_compile_options(shockmesh PRIVATE /EHsc)
  target_link_libraries(shockmesh PRIVATE delayimp)
  # The import library of Node's own functions. LLVM's linker makes one, where its older librarians cannot.
  execute_process(COMMAND ${CMAKE_LINKER} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET} /machine:${NODE_ARCH})
endif()
target_compile_options(shockmesh PRIVATE ${flags})
target_compile_definitions(shockmesh PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS)
target_include_directories(shockmesh SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(shockmesh PRIVATE ${CMAKE_JS_LIB} Threads::Threads)
set_target_properties(shockmesh PROPERTIES PREFIX "" SUFFIX ".node")

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # A missing symbol fails the load, and not a later call. The library stays when a worker that loaded it ends, since
  # its C++ runtime would leave memory behind each time.
  target_link_options(shockmesh PRIVATE "LINKER:-z,now,-z,nodelete")
  # Some distributions keep the static runtime in a package of its own.
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a OUTPUT_VARIABLE runtime)
  if(IS_ABSOLUTE "${runtime}")
    target_sources(shockmesh PRIVATE native/old-glibc.cpp)
    # The runtime is kept private, so that it never mixes with the one in Node.
    target_link_options(shockmesh PRIVATE -static-libstdc++ -static-libgcc "LINKER:--exclude-libs,ALL,-Bsymbolic,--gc-sections")
  endif()
endif()

if(DESTINATION)
  get_filename_component(folder "${DESTINATION}" DIRECTORY)
  add_custom_target(place ALL VERBATIM
    COMMAND ${CMAKE_COMMAND} -E make_directory "${folder}"
    COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:shockmesh> "${DESTINATION}")
  add_dependencies(place shockmesh)
endif()
