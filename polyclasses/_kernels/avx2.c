/* Compiles all the kernels for AVX2 and FMA. GCC and clang take the instruction set from the
 * pragmas below. MSVC needs the flag /arch:AVX2 for this file, which setup.py passes. */

#include "variants.h"

#ifdef X86_64
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma")
#endif

#define HAS_FMA
#define VARIANT_SYMBOL polyclasses_avx2
#define VARIANT_NAME "avx2"
#include "all_kernels.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
