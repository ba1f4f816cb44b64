/* Run-time detection of the instruction sets that the processor and operating system support.
 * The first count_usable_variants() elements of `variants` can run on this machine. */

#pragma once

#include "variants.h"

#ifndef X86_64

static const Variant *const variants[] = {&polyclasses_baseline};

static int
count_usable_variants(void)
{
    return 1;
}

#else

#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif

/* From slowest to fastest. Each variant needs all the features of the earlier ones. */
static const Variant *const variants[] = {&polyclasses_baseline, &polyclasses_avx2,
                                          &polyclasses_avx512};

enum { EAX, EBX, ECX, EDX };

/* Return whether CPUID sets all of `bits` in the register `reg`, for the given leaf. For EAX,
 * return instead whether the register is at least `bits`: leaf 0 puts the highest leaf there. */
static int
cpuid_has(unsigned leaf, int reg, unsigned bits)
{
    unsigned r[4];
#ifdef _MSC_VER
    __cpuidex((int *)r, (int)leaf, 0);
#else
    __cpuid_count(leaf, 0, r[EAX], r[EBX], r[ECX], r[EDX]);
#endif
    return reg == EAX ? r[EAX] >= bits : (r[reg] & bits) == bits;
}

/* Return whether the operating system preserves a set of vector registers when it switches
 * tasks. `bits` selects them in the control register XCR0. */
static int
os_saves_registers(unsigned bits)
{
#if defined(__GNUC__) || defined(__clang__)
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
#else
    const unsigned low = (unsigned)_xgetbv(0);
#endif
    return (low & bits) == bits;
}

static int
count_usable_variants(void)
{
    const unsigned FMA = 1u << 12, XGETBV = 1u << 27, AVX = 1u << 28, AVX2 = 1u << 5;
    /* These masks ask for more than the pragmas in avx2.c and avx512.c name. MSVC's flags also
     * allow BMI1 and BMI2, and the F, DQ, CD, BW and VL subsets of AVX-512. The check for DQ is
     * needed with GCC too: GCC 12 emits an AVX512DQ instruction under target("avx512f"). */
    const unsigned BMI = 1u << 3 | 1u << 8, AVX512 = 3u << 16 | 1u << 28 | 3u << 30;
    const unsigned YMM = 0x06, ZMM = 0xe0;
    if (!cpuid_has(0, EAX, 7) || !cpuid_has(1, ECX, FMA | XGETBV | AVX)
        || !cpuid_has(7, EBX, AVX2 | BMI) || !os_saves_registers(YMM))
        return 1;
    return cpuid_has(7, EBX, AVX512) && os_saves_registers(ZMM) ? 3 : 2;
}

#endif
