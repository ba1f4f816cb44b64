/* The kernels of compensated.py. An array of pairs is its high parts, and then its
 * low parts. */

#include "pair.h"
#include "products.h"

#define AT(arrays, j) ((Pair){(arrays)[0][j], (arrays)[1][j]})

INLINE Pair
pair_of(const Call *call, int argument, ptrdiff_t j)
{
    const double *data = call->data[argument];
    return (Pair){data[j], data[call->size[argument] / 2 + j]};
}

INLINE void
put(double **arrays, ptrdiff_t j, Pair value)
{
    arrays[0][j] = value.hi, arrays[1][j] = value.lo;
}

/* Where each array of pairs starts in the scratch memory of a product: two vectors,
 * a factor, the three diagonals of X, Clenshaw's factors, and a forward sum. */
enum { PSI = 4, LOWER = 6, DIAGONAL = 8, UPPER = 10, SCALE = 12, BACK = 14, SUM = 16, ARRAYS = 18 };

/* Step s, with row i of the table: scale (X - beta) last - back older + xi psi, in
 * place of older. The flags leave out terms that are known to be zero. */
INLINE void
pair_step(double **w, ptrdiff_t s, ptrdiff_t i, ptrdiff_t lo, ptrdiff_t hi, Pair xi,
          double *restrict older_hi, double *restrict older_lo, const int has_diagonal,
          const int has_psi)
{
#define PAIRS(at) {w[at], w[(at) + 1]}
    const double *last[] = PAIRS(~s & 1 ? 2 : 0), *psi[] = PAIRS(PSI), *lower[] = PAIRS(LOWER);
    const double *diagonal[] = PAIRS(DIAGONAL), *upper[] = PAIRS(UPPER);
    const Pair beta = negated(AT(diagonal, i)), scale = AT(w + SCALE, i), back = AT(w + BACK, i);
    for (ptrdiff_t j = lo; j < hi; j++) {
        Pair sum = loose_sum(loose_product(AT(lower, j), AT(last, j - 1)),
                             loose_product(AT(upper, j), AT(last, j + 1)));
        if (has_diagonal)
            sum = loose_sum(sum, loose_product(add(AT(diagonal, j), beta), AT(last, j)));
        Pair rest = loose_product(back, (Pair){older_hi[j], older_lo[j]});
        if (has_psi)
            rest = loose_sum(rest, loose_product(xi, AT(psi, j)));
        sum = add(loose_product(scale, sum), rest);
        older_hi[j] = sum.hi, older_lo[j] = sum.lo;
    }
}

#define PAIR_STEP(name, has_diagonal, has_psi)                                                \
    VECTORISED static void name(double **w, ptrdiff_t s, ptrdiff_t i, ptrdiff_t lo,           \
                                ptrdiff_t hi, Pair xi, double *restrict older_hi,             \
                                double *restrict older_lo)                                    \
    {                                                                                         \
        pair_step(w, s, i, lo, hi, xi, older_hi, older_lo, has_diagonal, has_psi);            \
    }
PAIR_STEP(general_head, 1, 1)
PAIR_STEP(general_tail, 1, 0)
PAIR_STEP(symmetric_head, 0, 1)
PAIR_STEP(symmetric_tail, 0, 0)

#define PAIR_TILE(kind)                                                                       \
    INLINE void kind##_tile(const Call *call, double **w, ptrdiff_t s, ptrdiff_t lo,          \
                            ptrdiff_t hi)                                                     \
    {                                                                                         \
        const ptrdiff_t i = call->size[0] / 2 - 1 - s, end = ROUND_UP(call->size[1] / 2, LINE); \
        double **older = w + 2 * (s & 1);                                                     \
        const Pair xi = pair_of(call, 0, i);                                                  \
        if (lo < end)                                                                         \
            kind##_head(w, s, i, lo, LESSER(hi, end), xi, older[0], older[1]);                \
        if (hi > end)                                                                         \
            kind##_tail(w, s, i, GREATER(lo, end), hi, xi, older[0], older[1]);               \
    }
PAIR_TILE(general)
PAIR_TILE(symmetric)

VECTORISED static void
compensated_add(ptrdiff_t lo, ptrdiff_t hi, double *restrict sum_hi, double *restrict sum_lo,
                const double *row_hi, const double *row_lo, Pair xi)
{
    for (ptrdiff_t j = lo; j < hi; j++) {
        const Pair term = loose_product(xi, (Pair){row_hi[j], row_lo[j]});
        const Pair sum = add((Pair){sum_hi[j], sum_lo[j]}, term);
        sum_hi[j] = sum.hi, sum_lo[j] = sum.lo;
    }
}

/* Fills in the scratch memory, and tells whether X has a diagonal. */
VECTORISED static int
prepare_pairs(const Call *call, double **w, ptrdiff_t n, ptrdiff_t m, ptrdiff_t forward)
{
    int has_diagonal = 0;
    for (ptrdiff_t j = 0; j < n + m; j++) {
        put(w + LOWER, j + 1, pair_of(call, 2, 3 * j));
        put(w + DIAGONAL, j, pair_of(call, 2, 3 * j + 1));
        if (j)
            put(w + UPPER, j - 1, pair_of(call, 2, 3 * j + 2));
        has_diagonal |= w[DIAGONAL][j] != 0.0;
    }
    for (ptrdiff_t j = 0; j < n; j++) {
        put(w + SCALE, j, over((Pair){1.0, 0.0}, AT(w + LOWER, j + 1)));
        if (j)
            put(w + BACK, j - 1, negated(times(AT(w + UPPER, j - 1), AT(w + SCALE, j))));
    }
    for (ptrdiff_t j = 0; j <= m; j++) {
        const Pair psi = pair_of(call, 1, j);
        put(w + PSI, j, psi), put(w, j, psi);
        put(forward ? w + SUM : w, j, times(pair_of(call, 0, forward ? 0 : n), psi));
    }
    return has_diagonal;
}

static int
compensated_product(Call *call)
{
    const ptrdiff_t n = call->size[0] / 2 - 1, m = call->size[1] / 2 - 1, size = n + m + 1;
    const ptrdiff_t forward = whole(call, 3, 0, 1);
    if (n < 0 || m < 0 || forward < 0 || call->size[2] < 6 * (n + m) || call->size[4] != 2 * size)
        return MISFIT;
    double *w[ARRAYS];
    if (scratch(call, ARRAYS, size, w))
        return FAILED;
    const int has_diagonal = prepare_pairs(call, w, n, m, forward);
    for (ptrdiff_t s = 1; forward && s <= n; s++) {
        const ptrdiff_t lo = s / LINE * LINE, hi = ROUND_UP(m + s + 1, LINE);
        const Pair xi = pair_of(call, 0, s);
        double **row = w + 2 * (s & 1);
        if (pace(call, 8.0 * (double)(hi - lo)))
            return FAILED;
        general_tail(w, s, s - 1, GREATER(0, lo - LINE), hi, xi, row[0], row[1]);
        compensated_add(lo, hi, w[SUM], w[SUM + 1], row[0], row[1], xi);
    }
    if (!forward && (has_diagonal ? in_tiles(call, n, m, 2, general_tile, w)
                                  : in_tiles(call, n, m, 2, symmetric_tile, w)))
        return FAILED;
    for (int part = 0; part < 2; part++)
        memcpy(call->data[4] + part * size, w[(forward ? SUM : 2 * (n & 1)) + part],
               (size_t)size * sizeof(double));
    return DONE;
}

/* The sum over i < size of a[i] b[l - i] 2**(their exponents - top[l]), for each lane.
 * It is relative to its largest term, so that only the result meets the range. */
VECTORISED static void
compensated_block(ptrdiff_t size, const double *a_hi, const double *a_lo,
                  const int64_t *a_exponent, const double *b_hi, const double *b_lo,
                  const int64_t *b_exponent, double *restrict out, int64_t *restrict top_out)
{
    double hi[LANES] = {0}, lo[LANES] = {0};
    int64_t top[LANES];
    EACH_LANE top[l] = NO_EXPONENT;
    for (ptrdiff_t i = 0; i < size; i++)
        EACH_LANE top[l] = GREATER(top[l], a_exponent[i] + b_exponent[l - i]);
    for (ptrdiff_t i = 0; i < size; i++, b_hi--, b_lo--, b_exponent--)
        EACH_LANE {
            const double weight = power_of_two(a_exponent[i] + b_exponent[l] - top[l]);
            const Pair term = loose_product((Pair){a_hi[i], a_lo[i]}, (Pair){b_hi[l], b_lo[l]});
            const Pair sum = add((Pair){hi[l], lo[l]}, scaled(term, weight));
            hi[l] = sum.hi, lo[l] = sum.lo;
        }
    EACH_LANE out[l] = hi[l], out[LANES + l] = lo[l], top_out[l] = top[l];
}

/* Pairs times their weights, as high parts, low parts and exponents. */
VECTORISED static void
weigh(ptrdiff_t size, const double *values, const double *weights, double **out)
{
    for (ptrdiff_t j = 0; j < size; j++) {
        const int64_t shift = exponent_of(values[j]);
        const Pair value = scaled((Pair){values[j], values[size + j]}, power_of_two(-shift));
        put(out, j, times(value, (Pair){weights[j], weights[size + j]}));
        ((int64_t *)out[2])[j] =
            values[j] != 0.0 ? shift + as_exponent(weights[2 * size + j]) : NO_EXPONENT;
    }
}

/* The reverse, for the first `count` sums of a block. */
VECTORISED static void
unweigh(ptrdiff_t count, ptrdiff_t size, const double *block, const int64_t *top,
        const double *weights, double *out)
{
    for (ptrdiff_t l = 0; l < count; l++) {
        /* In two halves, since the power itself may be out of range */
        const int64_t shift = top[l] - as_exponent(weights[2 * size + l]), half = shift >> 1;
        Pair sum = over((Pair){block[l], block[LANES + l]}, (Pair){weights[l], weights[size + l]});
        sum = scaled(scaled(sum, power_of_two(half)), power_of_two(shift - half));
        out[l] = sum.hi, out[size + l] = sum.lo;
    }
}

static int
compensated_convolve(Call *call)
{
    const ptrdiff_t na = call->size[0] / 2, nb = call->size[1] / 2, size = na + nb - 1;
    const ptrdiff_t reach = whole(call, 5, 0, size);
    if (na < 1 || nb < 1 || reach < 0 || call->size[2] != 3 * na || call->size[3] != 3 * nb
        || call->size[4] != 3 * size || call->size[6] != 2 * size)
        return MISFIT;
    double *work[6], **a = work, **b = work + 3, block[2 * LANES];
    if (scratch(call, 6, size + LANES, work))
        return FAILED;
    int64_t *ea = (int64_t *)a[2], *eb = (int64_t *)b[2], top[LANES];
    EACH_LANE eb[-1 - l] = eb[nb + l] = NO_EXPONENT;
    weigh(na, call->data[0], call->data[2], a);
    weigh(nb, call->data[1], call->data[3], b);
    for (ptrdiff_t k = 0; k < size; k += LANES) {
        const ptrdiff_t peak = (ptrdiff_t)((double)k * (double)na / (double)size);
        const ptrdiff_t lo = GREATER(GREATER(0, k - nb + 1), peak - reach);
        const ptrdiff_t hi = LESSER(LESSER(na, k + LANES), peak + reach + LANES);
        if (pace(call, 4.0 * (double)(hi - lo) * LANES))
            return FAILED;
        compensated_block(hi - lo, a[0] + lo, a[1] + lo, ea + lo, b[0] + k - lo, b[1] + k - lo,
                          eb + k - lo, block, top);
        unweigh(LESSER(LANES, size - k), size, block, top, call->data[4] + k, call->data[6] + k);
    }
    return DONE;
}
