/* The loops are compiled once for each instruction set: by baseline.c, avx2.c and
 * avx512.c. This is what those share with _compiled.c, which chooses one. */

#pragma once

/* For a build by hand. setup.py defines one of the two, since MSVC needs that sooner. */
#include <pyconfig.h>
#if !defined(Py_LIMITED_API) && !defined(Py_GIL_DISABLED)
#define Py_LIMITED_API 0x030b0000
#endif
#include <Python.h>

/* These come before any choice of instructions, which must not apply to them. */
#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define X86_64
#endif

#if defined(X86_64) && !defined(__GNUC__) && !defined(__clang__)
#include <immintrin.h>
#endif

/* GCC for Windows keeps vectors on a stack that it does not align for them (GCC bug
 * 54412). So the assembler is told to take the moves that allow any address. */
#if defined(X86_64) && defined(_WIN32) && defined(__GNUC__) && !defined(__clang__)
#define ANY_ADDRESS(from, to) __asm__(".macro " #from " args:vararg\n" #to " \\args\n.endm");
ANY_ADDRESS(vmovapd, vmovupd)
ANY_ADDRESS(vmovaps, vmovups)
ANY_ADDRESS(vmovdqa, vmovdqu)
ANY_ADDRESS(vmovdqa32, vmovdqu32)
ANY_ADDRESS(vmovdqa64, vmovdqu64)
#endif

/* A signature has a letter for each argument:
 *   s  real, and shared by all the entries
 *   b  a real batch: its last axis has the entries, or one for them all
 *   l  a batch in which the loop is linear, so that it can take complex parts in turn
 *   z  a batch of points, which the loop takes as pairs of doubles if they are complex
 * A loop that goes ACROSS is first offered all the entries at once. */
enum { ONE_BY_ONE, ACROSS };

#define KERNELS(X)                                 \
    X(aberth, "bsss", ONE_BY_ONE)                  \
    X(back_substitute, "ls", ONE_BY_ONE)           \
    X(backward_product, "lsls", ACROSS)            \
    X(band_solve, "lbs", ONE_BY_ONE)               \
    X(barycentric, "lssssb", ONE_BY_ONE)           \
    X(bernstein, "lsb", ONE_BY_ONE)                \
    X(bidiagonal_solve, "lbb", ONE_BY_ONE)         \
    X(clenshaw, "lssssz", ONE_BY_ONE)              \
    X(compensated_convolve, "llssss", ONE_BY_ONE)  \
    X(compensated_product, "llss", ONE_BY_ONE)     \
    X(convolve, "lls", ONE_BY_ONE)                 \
    X(eliminate, "bsbs", ONE_BY_ONE)               \
    X(estimate_eigenvalues, "sss", ONE_BY_ONE)     \
    X(forward_product, "lls", ONE_BY_ONE)          \
    X(graded_functions, "ss", ONE_BY_ONE)          \
    X(leja, "ss", ONE_BY_ONE)                      \
    X(lift_values, "lss", ONE_BY_ONE)              \
    X(nested_estimates, "bsssb", ONE_BY_ONE)       \
    X(nested_values, "bsssb", ONE_BY_ONE)          \
    X(next_rows, "lsss", ONE_BY_ONE)               \
    X(node_product, "ss", ONE_BY_ONE)              \
    X(product_rows, "lss", ONE_BY_ONE)             \
    X(subdivide, "ls", ONE_BY_ONE)                 \
    X(summarize_errors, "bbbbsss", ONE_BY_ONE)     \
    X(twisted_vectors, "sssss", ONE_BY_ONE)        \
    X(weighted_convolve, "lslss", ACROSS)          \
    X(weighted_sum, "bs", ONE_BY_ONE)

#define NUMBER(name, signature, order) name##_number,
enum { KERNELS(NUMBER) KERNEL_COUNT };

struct Call;

typedef struct {
    const char *name;
    int (*all_finite)(const double *values, ptrdiff_t size);
    int (*loops[KERNEL_COUNT])(struct Call *call);
} Variant;

extern const Variant polyclasses_baseline, polyclasses_avx2, polyclasses_avx512;
