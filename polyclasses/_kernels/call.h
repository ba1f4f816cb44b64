/* What a kernel is written with: the `Call` that holds its arguments, scratch memory,
 * handling of the GIL and Ctrl-C, and macros for loops that the compiler can vectorise.
 *
 * _compiled.c explains how a Python call reaches a kernel, and variants.h how to add one.
 * A kernel `scale(c, factor)`, with the signature "ls", would look like this:
 *
 *     static int
 *     scale(Call *call)
 *     {
 *         const ptrdiff_t size = call->size[0];
 *         if (call->size[1] != 1 || call->size[2] != size)
 *             return BAD_SIZES;
 *         if (record_work(call, (double)size))
 *             return FAILED;
 *         for (ptrdiff_t j = 0; j < size; j++)
 *             call->data[2][j] = call->data[0][j] * call->data[1][0];
 *         return DONE;
 *     }
 *
 * The comment above each kernel lists its arguments in order, and then the output. The shapes
 * there are for one component (one polynomial of a batch), and all arrays are C-contiguous.
 * A kernel is told only the number of elements in each array. It must check those numbers,
 * because nothing else keeps it within bounds. The output starts uninitialised. */

#pragma once

#include "variants.h"

#ifdef _MSC_VER
#define restrict __restrict
#endif

/* The number of doubles in the widest vector register, and also in a cache line. */
#define VECTOR_WIDTH 8

/* The kernels leave vectorisation to the compiler. They work on a block of independent points
 * or outputs, called lanes, in an innermost loop of fixed length. Four of the widest vectors
 * are enough to hide the latency of a multiply-add, and few enough to stay in registers. */
#define LANES 32
/* A smaller block, for loops that keep many values for each lane. */
#define FEW_LANES 16
/* Loop over `count` lanes with the index `l`. */
#define FOR_LANES(count) for (int l = 0; l < (count); l++)

/* A loop is not vectorised if it contains a call, so helpers are INLINE. Nor is it vectorised
 * if the compiler unrolls it first, which NOT_UNROLLED prevents. It is vectorised best in a
 * separate function, so VECTORISED marks a function that must not be inlined. */
#if defined(__GNUC__) || defined(__clang__)
#define INLINE static inline __attribute__((always_inline))
#define VECTORISED __attribute__((noinline, unused))
#define NOT_UNROLLED _Pragma("GCC unroll 1")
#else
#define INLINE static __forceinline
#define VECTORISED __declspec(noinline)
#define NOT_UNROLLED
#endif

/* The largest number of arguments that a kernel can have, counting its output. */
#define MAX_ARGUMENTS 8

/* MIN_OF and MAX_OF give b if either argument is NaN. */
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
#define ROUND_UP(size, multiple) (((size) + (multiple) - 1) / (multiple) * (multiple))

/* The state of one call from Python. Kernels use the first five members directly. */
typedef struct Call {
    /* The arguments in order, followed by the output. A scalar is an array of one element. */
    double *data[MAX_ARGUMENTS];
    /* The number of elements in one component of each of those arrays. */
    ptrdiff_t size[MAX_ARGUMENTS];
    /* The length of the last axis of the batched arrays in `data`. It is 1, except for a
     * WHOLE_BATCH kernel. */
    ptrdiff_t components;
    int is_batch;                /* whether the Python call has more than one component */
    int complex_points;          /* whether the 'z' argument and the output are complex */
    void *scratch;               /* the memory of `get_scratch`, or NULL */
    size_t scratch_bytes;
    PyThreadState *saved_thread; /* non-NULL while the GIL is released */
    double work;                 /* the running total of `record_work` */
} Call;

/* The statuses that kernels and their helpers return. */
enum {
    DONE = 0,
    FAILED = -1,    /* A Python exception is set: MemoryError, or one from a signal handler. */
    BAD_SIZES = -2, /* The arguments are inconsistent. _compiled.c raises ValueError. */
    DECLINED = -3,  /* A slower, more general method must handle these arguments. */
};

typedef int Kernel(Call *call);

/* Work is measured in terms added to a sum, of which a few take a nanosecond. The GIL is kept
 * for the first tens of microseconds, since reacquiring it can cost more than a short call. */
#define WORK_BEFORE_RELEASING_GIL 1e5
#define WORK_BETWEEN_SIGNAL_CHECKS 1e8

/* Record an amount of work, which any long loop must do regularly. This releases the GIL once
 * the call has proved long enough, and reacquires it now and then to check for Ctrl-C.
 * Return FAILED if a signal handler raised an exception, and otherwise DONE. */
static int
record_work(Call *call, double work)
{
    call->work += work;
    if (call->saved_thread && call->work > WORK_BETWEEN_SIGNAL_CHECKS) {
        PyEval_RestoreThread(call->saved_thread);
        call->saved_thread = NULL;
        call->work = WORK_BEFORE_RELEASING_GIL;
        if (PyErr_CheckSignals() < 0)
            return FAILED;
    }
    if (!call->saved_thread && call->work >= WORK_BEFORE_RELEASING_GIL)
        call->saved_thread = PyEval_SaveThread();
    return DONE;
}

/* The number of doubles in a 4 KiB page. */
#define PAGE_DOUBLES 512
/* Each long scratch array starts this much further into a page than the previous one. A load
 * can stall on a store to nearly the same offset in another page (4K aliasing). With arrays one
 * cache line apart, a product of degree 1,000 took up to three times as long at some addresses. */
#define PAGE_STAGGER (23 * VECTOR_WIDTH)

/* Point arrays[0], ..., arrays[count - 1] at zeroed arrays of `size` doubles each. Return DONE,
 * or FAILED if there is no memory. _compiled.c frees the memory after the call.
 *
 * Each array starts on a cache line, because a vector load across two lines costs twice as much.
 * It is padded with LANES zeros at each end, so that vectorised loops may overrun it.
 *
 * A kernel may call this only once, and must do so before `record_work`, because allocation
 * needs the GIL. Later components of a batch reuse the memory of the first. */
static inline int
get_scratch(Call *call, int count, ptrdiff_t size, double **arrays)
{
    const ptrdiff_t stride = size < PAGE_DOUBLES
                                 ? ROUND_UP(size, LANES) + LANES + VECTOR_WIDTH
                                 : ROUND_UP(size + 2 * LANES, PAGE_DOUBLES) + PAGE_STAGGER;
    if (call->scratch)
        memset(call->scratch, 0, call->scratch_bytes);
    else {
        call->scratch_bytes = (size_t)(count * stride + LANES + VECTOR_WIDTH) * sizeof(double);
        call->scratch = PyMem_Calloc(call->scratch_bytes, 1);
    }
    if (!call->scratch) {
        PyErr_NoMemory();
        return FAILED;
    }
    double *first = (double *)ROUND_UP((uintptr_t)call->scratch, VECTOR_WIDTH * sizeof(double));
    for (int i = 0; i < count; i++)
        arrays[i] = first + LANES + i * stride;
    return DONE;
}

/* A recurrence table has the shape (rows, 3). Row j holds the coefficients of
 *
 *     t phi_j = alpha_j phi_{j+1} + beta_j phi_j + gamma_j phi_{j-1},    with phi_0 = 1.
 *
 * In comments, X is the tridiagonal matrix that multiplies a series in this basis by t. */
#define ALPHA(table, j) (table)[3 * (j)]
#define BETA(table, j) (table)[3 * (j) + 1]
#define GAMMA(table, j) (table)[3 * (j) + 2]

/* Compute the factors of Clenshaw's algorithm for degree n: inverse[j] = 1 / alpha_j for j < n,
 * and ratio[j] = gamma_{j+1} / alpha_{j+1} for j < n - 1. */
static inline void
clenshaw_factors(const double *table, ptrdiff_t n, double *inverse, double *ratio)
{
    for (ptrdiff_t j = 0; j < n; j++)
        inverse[j] = 1.0 / ALPHA(table, j);
    for (ptrdiff_t j = 1; j < n; j++)
        ratio[j - 1] = GAMMA(table, j) / ALPHA(table, j);
}

VECTORISED static int
all_finite(const double *values, ptrdiff_t size)
{
    int64_t bad = 0;
    /* x - x is NaN if x is infinite or NaN, and otherwise 0. */
    for (ptrdiff_t j = 0; j < size; j++)
        bad |= (int64_t)(values[j] - values[j] != 0.0);
    return !bad;
}

/* Return the scalar argument at `position` as an integer. If it is not a scalar in the range
 * [low, high], return low - 1. */
static inline ptrdiff_t
integer_argument(const Call *call, int position, ptrdiff_t low, ptrdiff_t high)
{
    const double value = call->size[position] == 1 ? call->data[position][0] : (double)NAN;
    return value >= (double)low && value <= (double)high ? (ptrdiff_t)value : low - 1;
}
