/* Compiles all the kernels for AVX-512. GCC and clang take the instruction set from the
 * pragmas below. MSVC needs the flag /arch:AVX512 for this file, which setup.py passes.
 *
 * The result needs more than the AVX512F that the pragmas name: see processor.h. */

#include "variants.h"

#ifdef X86_64
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx512f,avx2,fma")
#endif

#define HAS_FMA
#define VARIANT_SYMBOL polyclasses_avx512
#define VARIANT_NAME "avx512"
#include "all_kernels.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
