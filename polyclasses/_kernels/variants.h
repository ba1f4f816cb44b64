/* The list of all kernels with their signatures, and the `Variant` type.
 *
 * The kernels are compiled three times, for different instruction sets, by baseline.c, avx2.c
 * and avx512.c. Each of those files exports one `Variant`, which is a table of function
 * pointers. At import, _compiled.c picks the fastest variant that the processor can run.
 *
 * To add a kernel
 * ---------------
 * 1. Write the NumPy version in a Python file of this package, and decorate it with `kernel`
 *    from dispatch.py. It writes its result to its last argument.
 * 2. Write `static int name(Call *call)` in the header that is named after the Python file.
 *    The function has the Python function's name, without any leading underscore. call.h has an
 *    example. If the header is new, include it in all_kernels.h.
 * 3. Add a line to KERNELS below. The Python wrapper is generated from that line. The arguments
 *    that are not marked 's' must be those whose positions were given to the decorator.
 * 4. Add a call to the test that compares each C kernel with its NumPy version. */

#pragma once

/* This default is for builds without setup.py, which defines one of the two macros on the
 * command line because MSVC needs the definition before pyconfig.h is read. */
#include <pyconfig.h>
#if !defined(Py_LIMITED_API) && !defined(Py_GIL_DISABLED)
#define Py_LIMITED_API 0x030b0000
#endif
#include <Python.h>

/* System headers are included here so that they precede the target pragmas in avx2.c and
 * avx512.c, which must not apply to them. */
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

/* GCC for Windows spills vectors to the stack without aligning it for them (GCC bug 54412).
 * These assembler macros replace each aligned move by its unaligned equivalent. */
#if defined(X86_64) && defined(_WIN32) && defined(__GNUC__) && !defined(__clang__)
#define REPLACE_OPCODE(from, to) __asm__(".macro " #from " args:vararg\n" #to " \\args\n.endm");
REPLACE_OPCODE(vmovapd, vmovupd)
REPLACE_OPCODE(vmovaps, vmovups)
REPLACE_OPCODE(vmovdqa, vmovdqu)
REPLACE_OPCODE(vmovdqa32, vmovdqu32)
REPLACE_OPCODE(vmovdqa64, vmovdqu64)
#endif

/* KERNELS(X) applies the macro X to the name, signature and batching mode of each kernel.
 *
 * A call can process a batch of polynomials, called components. A batched array has the
 * components on its last axis, and is broadcast if that axis has length 1. The signature has one
 * letter for each argument, not counting the output:
 *
 *   s  Shared by all components: a real array or scalar.
 *   b  Batched and real.
 *   l  Batched, real or complex, and the kernel is linear in it. The kernel sees only real
 *      data, because _compiled.c passes the real and imaginary parts in turn.
 *   z  Batched points, real or complex. The kernel receives complex points as interleaved real
 *      and imaginary parts, and writes its output in the same way.
 *
 * Real means float64, or a Python float or int, and complex means complex128. With any other
 * type, or with complex data for 's' or 'b', the NumPy version of the kernel is used.
 *
 * A ONE_BY_ONE kernel receives one component at a time. A WHOLE_BATCH kernel receives all of
 * them at once, provided that they are real and need no broadcasting. It may return DECLINED,
 * and is then called for one component at a time. */
enum { ONE_BY_ONE, WHOLE_BATCH };

#define KERNELS(X)                                 \
    X(aberth, "bsss", ONE_BY_ONE)                  \
    X(back_substitute, "ls", ONE_BY_ONE)           \
    X(backward_product, "lsls", WHOLE_BATCH)       \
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
    X(weighted_convolve, "lslss", WHOLE_BATCH)     \
    X(weighted_sum, "bs", ONE_BY_ONE)

/* <name>_index is the position of a kernel in Variant.kernels. */
#define KERNEL_INDEX(name, signature, batching) name##_index,
enum { KERNELS(KERNEL_INDEX) KERNEL_COUNT };

struct Call;

/* All the kernels, compiled for one instruction set. */
typedef struct {
    const char *name;
    int (*all_finite)(const double *values, ptrdiff_t size);
    int (*kernels[KERNEL_COUNT])(struct Call *call);
} Variant;

extern const Variant polyclasses_baseline, polyclasses_avx2, polyclasses_avx512;
