/* Products of series in double-double arithmetic. These are the accurate counterparts of the
 * kernels in products.h, and compensated.py has their NumPy versions.
 *
 * An array of double-doubles is passed with a first axis of length 2, for its high and low parts.
 * In scratch memory it occupies two consecutive arrays. */

#include "double_double.h"
#include "exponents.h"
#include "products.h"

/* Element j of the double-double array whose parts are arrays[0] and arrays[1]. */
#define DD_AT(arrays, j) ((DD){(arrays)[0][j], (arrays)[1][j]})

/* Return element j of a kernel's argument that is an array of double-doubles. */
INLINE DD
dd_argument(const Call *call, int argument, ptrdiff_t j)
{
    const double *data = call->data[argument];
    return (DD){data[j], data[call->size[argument] / 2 + j]};
}

INLINE void
dd_store(double **arrays, ptrdiff_t j, DD value)
{
    arrays[0][j] = value.hi, arrays[1][j] = value.lo;
}

/* The positions of the double-double arrays in the scratch memory `w` of `compensated_product`.
 * The last two vectors of the recurrence are at 0 and 2, and swap roles at each step. */
enum {
    PSI = 4,   /* the second factor */
    LOWER = 6, /* the three diagonals of X */
    DIAGONAL = 8,
    UPPER = 10,
    INVERSE_ALPHA = 12, /* 1 / alpha_j */
    MINUS_RATIO = 14,   /* -gamma_{j+1} / alpha_{j+1} */
    SUM = 16,           /* the result of the forward algorithm */
    PRODUCT_ARRAYS = 18,
};

/* Compute coefficients lo, ..., hi - 1 for step s of the recurrence, using row i of the table:
 * replace `older` by (X - beta_i) last / alpha_i - older gamma_{i+1} / alpha_{i+1} + xi psi.
 * The two flags are constants after inlining, and omit terms that are known to be zero. */
INLINE void
dd_step(double **w, ptrdiff_t s, ptrdiff_t i, ptrdiff_t lo, ptrdiff_t hi, DD xi,
        double *restrict older_hi, double *restrict older_lo, const int has_diagonal,
        const int has_psi)
{
#define DD_ARRAY(position) {w[position], w[(position) + 1]}
    const double *last[] = DD_ARRAY(~s & 1 ? 2 : 0), *psi[] = DD_ARRAY(PSI);
    const double *lower[] = DD_ARRAY(LOWER), *diagonal[] = DD_ARRAY(DIAGONAL);
    const double *upper[] = DD_ARRAY(UPPER);
    const DD minus_beta = dd_neg(DD_AT(diagonal, i)), inverse = DD_AT(w + INVERSE_ALPHA, i);
    const DD minus_ratio = DD_AT(w + MINUS_RATIO, i);
    for (ptrdiff_t j = lo; j < hi; j++) {
        DD sum = dd_add_raw(dd_mul_raw(DD_AT(lower, j), DD_AT(last, j - 1)),
                            dd_mul_raw(DD_AT(upper, j), DD_AT(last, j + 1)));
        if (has_diagonal)
            sum =
                dd_add_raw(sum, dd_mul_raw(dd_add(DD_AT(diagonal, j), minus_beta), DD_AT(last, j)));
        DD rest = dd_mul_raw(minus_ratio, (DD){older_hi[j], older_lo[j]});
        if (has_psi)
            rest = dd_add_raw(rest, dd_mul_raw(xi, DD_AT(psi, j)));
        sum = dd_add(dd_mul_raw(inverse, sum), rest);
        older_hi[j] = sum.hi, older_lo[j] = sum.lo;
    }
}

/* Define a specialised copy of `dd_step`. The symmetric copies are for bases in which every
 * beta_j is zero. */
#define DEFINE_STEP(name, has_diagonal, has_psi)                                                  \
    VECTORISED static void name(double **w, ptrdiff_t s, ptrdiff_t i, ptrdiff_t lo, ptrdiff_t hi, \
                                DD xi, double *restrict older_hi, double *restrict older_lo)      \
    {                                                                                             \
        dd_step(w, s, i, lo, hi, xi, older_hi, older_lo, has_diagonal, has_psi);                  \
    }
DEFINE_STEP(general_with_psi, 1, 1)
DEFINE_STEP(general_without_psi, 1, 0)
DEFINE_STEP(symmetric_with_psi, 0, 1)
DEFINE_STEP(symmetric_without_psi, 0, 0)

/* Define a TileStep for `run_in_tiles`. It omits the term xi psi beyond the end of psi. */
#define DEFINE_TILE_STEP(kind)                                                                     \
    INLINE void kind##_tile(const Call *call, double **w, ptrdiff_t s, ptrdiff_t lo, ptrdiff_t hi) \
    {                                                                                              \
        const ptrdiff_t i = call->size[0] / 2 - 1 - s;                                             \
        const ptrdiff_t end = ROUND_UP(call->size[1] / 2, VECTOR_WIDTH);                           \
        double **older = w + 2 * (s & 1);                                                          \
        const DD xi = dd_argument(call, 0, i);                                                     \
        if (lo < end)                                                                              \
            kind##_with_psi(w, s, i, lo, MIN_OF(hi, end), xi, older[0], older[1]);                 \
        if (hi > end)                                                                              \
            kind##_without_psi(w, s, i, MAX_OF(lo, end), hi, xi, older[0], older[1]);              \
    }
DEFINE_TILE_STEP(general)
DEFINE_TILE_STEP(symmetric)

/* Add xi * row to `sum`, for the elements lo, ..., hi - 1. */
VECTORISED static void
dd_add_multiple(ptrdiff_t lo, ptrdiff_t hi, double *restrict sum_hi, double *restrict sum_lo,
                const double *row_hi, const double *row_lo, DD xi)
{
    for (ptrdiff_t j = lo; j < hi; j++) {
        const DD term = dd_mul_raw(xi, (DD){row_hi[j], row_lo[j]});
        const DD sum = dd_add((DD){sum_hi[j], sum_lo[j]}, term);
        sum_hi[j] = sum.hi, sum_lo[j] = sum.lo;
    }
}

/* Fill in the scratch memory of `compensated_product`. Return whether any beta_j is non-zero. */
VECTORISED static int
prepare_product(const Call *call, double **w, ptrdiff_t n, ptrdiff_t m, ptrdiff_t forward)
{
    int has_diagonal = 0;
    for (ptrdiff_t j = 0; j < n + m; j++) {
        dd_store(w + LOWER, j + 1, dd_argument(call, 2, 3 * j));
        dd_store(w + DIAGONAL, j, dd_argument(call, 2, 3 * j + 1));
        if (j)
            dd_store(w + UPPER, j - 1, dd_argument(call, 2, 3 * j + 2));
        has_diagonal |= w[DIAGONAL][j] != 0.0;
    }
    for (ptrdiff_t j = 0; j < n; j++) {
        dd_store(w + INVERSE_ALPHA, j, dd_div((DD){1.0, 0.0}, DD_AT(w + LOWER, j + 1)));
        if (j)
            dd_store(w + MINUS_RATIO, j - 1,
                     dd_neg(dd_mul(DD_AT(w + UPPER, j - 1), DD_AT(w + INVERSE_ALPHA, j))));
    }
    for (ptrdiff_t j = 0; j <= m; j++) {
        const DD psi = dd_argument(call, 1, j);
        dd_store(w + PSI, j, psi), dd_store(w, j, psi);
        dd_store(forward ? w + SUM : w, j, dd_mul(dd_argument(call, 0, forward ? 0 : n), psi));
    }
    return has_diagonal;
}

/* Multiply two series in the same degree-graded basis, in double-double arithmetic.
 *
 *   xi       (2, n + 1)
 *   psi      (2, m + 1)
 *   table    (2, at least n + m, 3)
 *   forward  scalar                  1 for the algorithm of `forward_product`, which needs every
 *                                    gamma_j to be zero, or 0 for that of `backward_product`
 *   out      (2, n + m + 1) */
static int
compensated_product(Call *call)
{
    const ptrdiff_t n = call->size[0] / 2 - 1, m = call->size[1] / 2 - 1, size = n + m + 1;
    const ptrdiff_t forward = integer_argument(call, 3, 0, 1);
    if (n < 0 || m < 0 || forward < 0 || call->size[2] < 6 * (n + m) || call->size[4] != 2 * size)
        return BAD_SIZES;
    double *w[PRODUCT_ARRAYS];
    if (get_scratch(call, PRODUCT_ARRAYS, size, w))
        return FAILED;
    const int has_diagonal = prepare_product(call, w, n, m, forward);
    for (ptrdiff_t s = 1; forward && s <= n; s++) {
        const ptrdiff_t lo = s / VECTOR_WIDTH * VECTOR_WIDTH;
        const ptrdiff_t hi = ROUND_UP(m + s + 1, VECTOR_WIDTH);
        const DD xi = dd_argument(call, 0, s);
        double **row = w + 2 * (s & 1);
        if (record_work(call, 8.0 * (double)(hi - lo)))
            return FAILED;
        general_without_psi(w, s, s - 1, MAX_OF(0, lo - VECTOR_WIDTH), hi, xi, row[0], row[1]);
        dd_add_multiple(lo, hi, w[SUM], w[SUM + 1], row[0], row[1], xi);
    }
    if (!forward && (has_diagonal ? run_in_tiles(call, n, m, 2, general_tile, w)
                                  : run_in_tiles(call, n, m, 2, symmetric_tile, w)))
        return FAILED;
    for (int part = 0; part < 2; part++)
        memcpy(call->data[4] + part * size, w[(forward ? SUM : 2 * (n & 1)) + part],
               (size_t)size * sizeof(double));
    return DONE;
}

/* For each of LANES lanes, sum a[i] b[l - i] over i < size, where a and b have separate exponents.
 * `out` receives the high and low parts, with shape (2, LANES), and `exponents` their exponents.
 * Each sum is scaled by its largest term, so that intermediate results stay in range. */
VECTORISED static void
dd_convolve_block(ptrdiff_t size, const double *a_hi, const double *a_lo, const int64_t *a_exponent,
                  const double *b_hi, const double *b_lo, const int64_t *b_exponent,
                  double *restrict out, int64_t *restrict exponents)
{
    double hi[LANES] = {0}, lo[LANES] = {0};
    int64_t highest[LANES];
    FOR_LANES(LANES) highest[l] = NO_EXPONENT;
    for (ptrdiff_t i = 0; i < size; i++)
        FOR_LANES(LANES) highest[l] = MAX_OF(highest[l], a_exponent[i] + b_exponent[l - i]);
    for (ptrdiff_t i = 0; i < size; i++, b_hi--, b_lo--, b_exponent--)
        FOR_LANES(LANES) {
            const double scale = power_of_two(a_exponent[i] + b_exponent[l] - highest[l]);
            const DD term = dd_mul_raw((DD){a_hi[i], a_lo[i]}, (DD){b_hi[l], b_lo[l]});
            const DD sum = dd_add((DD){hi[l], lo[l]}, dd_scale(term, scale));
            hi[l] = sum.hi, lo[l] = sum.lo;
        }
    FOR_LANES(LANES) out[l] = hi[l], out[LANES + l] = lo[l], exponents[l] = highest[l];
}

/* Multiply `values`, of shape (2, size), by `weights`, of shape (3, size). Write the high parts,
 * low parts and integer exponents of the products to out[0], out[1] and out[2]. */
VECTORISED static void
apply_weights(ptrdiff_t size, const double *values, const double *weights, double **out)
{
    for (ptrdiff_t j = 0; j < size; j++) {
        const int64_t shift = exponent_of(values[j]);
        const DD value = dd_scale((DD){values[j], values[size + j]}, power_of_two(-shift));
        dd_store(out, j, dd_mul(value, (DD){weights[j], weights[size + j]}));
        ((int64_t *)out[2])[j] =
            values[j] != 0.0 ? shift + as_exponent(weights[2 * size + j]) : NO_EXPONENT;
    }
}

/* Divide the first `count` sums from `dd_convolve_block` by their weights, and store the quotients
 * as ordinary double-doubles. The rows of `weights` and of `out` are `size` elements apart. */
VECTORISED static void
divide_by_weights(ptrdiff_t count, ptrdiff_t size, const double *block, const int64_t *exponents,
                  const double *weights, double *out)
{
    for (ptrdiff_t l = 0; l < count; l++) {
        /* 2**shift may be out of range when the result is not, so it is applied in two halves. */
        const int64_t shift = exponents[l] - as_exponent(weights[2 * size + l]), half = shift >> 1;
        DD sum = dd_div((DD){block[l], block[LANES + l]}, (DD){weights[l], weights[size + l]});
        sum = dd_scale(dd_scale(sum, power_of_two(half)), power_of_two(shift - half));
        out[l] = sum.hi, out[size + l] = sum.lo;
    }
}

/* Compute out[k], the sum over i of u[i] v[k - i] a[i] b[k - i] / total[k], in double-double
 * arithmetic. The three rows of each array of weights are high parts, low parts and exponents.
 *
 *   a       (2, na)
 *   b       (2, nb)
 *   u       (3, na)
 *   v       (3, nb)
 *   total   (3, size)  where size = na + nb - 1
 *   reach   scalar     terms with |i - k na / size| above this may be omitted. For binomial
 *                      weights, the weight of a term is largest near i = k na / size.
 *   out     (2, size) */
static int
compensated_convolve(Call *call)
{
    const ptrdiff_t na = call->size[0] / 2, nb = call->size[1] / 2, size = na + nb - 1;
    const ptrdiff_t reach = integer_argument(call, 5, 0, size);
    if (na < 1 || nb < 1 || reach < 0 || call->size[2] != 3 * na || call->size[3] != 3 * nb
        || call->size[4] != 3 * size || call->size[6] != 2 * size)
        return BAD_SIZES;
    double *work[6], **a = work, **b = work + 3, block[2 * LANES];
    if (get_scratch(call, 6, size + LANES, work))
        return FAILED;
    int64_t *a_exponent = (int64_t *)a[2], *b_exponent = (int64_t *)b[2], exponents[LANES];
    /* Mark the padding at both ends of b as zero. */
    FOR_LANES(LANES) b_exponent[-1 - l] = b_exponent[nb + l] = NO_EXPONENT;
    apply_weights(na, call->data[0], call->data[2], a);
    apply_weights(nb, call->data[1], call->data[3], b);
    for (ptrdiff_t k = 0; k < size; k += LANES) {
        const ptrdiff_t peak = (ptrdiff_t)((double)k * (double)na / (double)size);
        const ptrdiff_t lo = MAX_OF(MAX_OF(0, k - nb + 1), peak - reach);
        const ptrdiff_t hi = MIN_OF(MIN_OF(na, k + LANES), peak + reach + LANES);
        if (record_work(call, 4.0 * (double)(hi - lo) * LANES))
            return FAILED;
        dd_convolve_block(hi - lo, a[0] + lo, a[1] + lo, a_exponent + lo, b[0] + k - lo,
                          b[1] + k - lo, b_exponent + k - lo, block, exponents);
        divide_by_weights(MIN_OF(LANES, size - k), size, block, exponents, call->data[4] + k,
                          call->data[6] + k);
    }
    return DONE;
}
