# Warnings and sanitizers for all of Billow's targets, and BILLOW_KERNEL_OPTIONS for those with kernels.

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${BILLOW_WERROR}>:-Werror>)

if(BILLOW_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK _GLIBCXX_ASSERTIONS)
endif()

# For code that is slow to compile and need not be fast. nvcc refuses -Og.
set(BILLOW_LIGHT_OPTIMISATION -Og)
if("CUDA" IN_LIST Kokkos_DEVICES)
  set(BILLOW_LIGHT_OPTIMISATION -O1)
endif()

# For code that runs while a case is set up or written. -O3 takes longer to compile, and sets up no faster.
set(BILLOW_SETUP_OPTIMISATION $<$<CONFIG:Release>:-O1>)

include(CheckCXXCompilerFlag)
# GCC collects its garbage too often for sources this large. This changes none of the code that it writes.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT "CUDA" IN_LIST Kokkos_DEVICES AND NOT "HIP" IN_LIST Kokkos_DEVICES)
  add_compile_options(--param=ggc-min-heapsize=786432)
endif()
set(arch_native -march=native)
set(arch_avx512 -march=skylake-avx512)
set(arch_avx2 -march=haswell)
set(arch_plain "")
if(NOT DEFINED arch_${BILLOW_ARCH})
  message(FATAL_ERROR "BILLOW_ARCH is '${BILLOW_ARCH}'; choose native, avx512, avx2 or plain.")
endif()

# errno is never read, and setting it would keep square roots out of vector registers.
set(BILLOW_KERNEL_OPTIONS "")
if(NOT "CUDA" IN_LIST Kokkos_DEVICES AND NOT "HIP" IN_LIST Kokkos_DEVICES)
  list(APPEND BILLOW_KERNEL_OPTIONS ${arch_${BILLOW_ARCH}} -fno-math-errno -ffp-contract=fast)
  # The kernels are vectorised by hand, on structs of up to 2 kB. These keep such structs in registers, copy
  # them a whole register at a time, leave the chains of Several interleaved, and stop GCC from repeating
  # divisions and from turning short loops into calls of memcpy.
  if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)  # From GCC 16 on, -mmove-max covers it.
    set(whole_stores -mstore-max=512)
  endif()
  foreach(flag -mprefer-vector-width=512 --param=sra-max-scalarization-size-Ospeed=4096 -mmove-max=512
               ${whole_stores} -fno-tree-ter -fno-lra-remat -fno-tree-vectorize -fno-tree-loop-distribute-patterns)
    string(MAKE_C_IDENTIFIER BILLOW_HAS${flag} is_supported)
    check_cxx_compiler_flag("-Werror ${flag}" ${is_supported})
    if(${is_supported})
      list(APPEND BILLOW_KERNEL_OPTIONS ${flag})
    endif()
  endforeach()
elseif(Kokkos_CXX_COMPILER_ID STREQUAL "NVIDIA")
  # Kernels call the standard library's constexpr functions, which a Kokkos allows only if built to.
  list(APPEND BILLOW_KERNEL_OPTIONS --expt-relaxed-constexpr)
  # Kokkos swaps nvcc in only where the compiler is the first word of the command, which behind ccache it is not.
  if(NOT CMAKE_CXX_COMPILER MATCHES nvcc_wrapper)
    set(CMAKE_CXX_COMPILER_LAUNCHER "")
  endif()
endif()

# Under nvcc, fmt 9 drops constexpr from functions that its C++20 code evaluates at compile time.
if("CUDA" IN_LIST Kokkos_DEVICES AND fmt_VERSION VERSION_LESS 10)
  add_compile_definitions(FMT_USE_CONSTEXPR=1)
endif()
