/* Products of series: by the recurrence of a degree-graded basis, and by convolution.
 * products.py has the NumPy versions. call.h describes recurrence tables and the matrix X. */

#pragma once

#include "call.h"

/* Take one step of Clenshaw's algorithm on coefficient vectors: replace `older` by
 * inverse (X - beta) last + xi psi - ratio older. X has the diagonals `lower`, `diagonal` and
 * `upper`. `size` is a multiple of VECTOR_WIDTH, and `last` is read one element beyond each end. */
VECTORISED static void
backward_step(ptrdiff_t size, double *restrict older, const double *restrict last,
              const double *restrict psi, const double *restrict lower,
              const double *restrict diagonal, const double *restrict upper, double xi, double beta,
              double inverse, double ratio)
{
    size &= -VECTOR_WIDTH; /* This changes nothing, but spares the compiler a remainder loop. */
    for (ptrdiff_t j = 0; j < size; j++) {
        double shifted = lower[j] * last[j - 1] + (diagonal[j] - beta) * last[j]
                         + upper[j] * last[j + 1];
        older[j] = inverse * shifted + (xi * psi[j] - ratio * older[j]);
    }
}

/* Compute next = inverse (X - node) row for a bidiagonal X, and add xi * next to `sum`. Element k
 * of `next` is one degree higher than element k of `row`. `size` is a multiple of VECTOR_WIDTH. */
VECTORISED static void
forward_step(ptrdiff_t size, double *restrict sum, double *restrict next,
             const double *restrict row, const double *restrict alpha, const double *restrict beta,
             double xi, double node, double inverse)
{
    size &= -VECTOR_WIDTH; /* This changes nothing, but spares the compiler a remainder loop. */
    for (ptrdiff_t k = 0; k < size; k++) {
        next[k] = inverse * (alpha[k] * row[k] + (beta[k] - node) * row[k + 1]);
        sum[k] += xi * next[k];
    }
}

/* Set out[l] to the sum of a[i] b[l - i] over i < size, for each of LANES lanes. */
VECTORISED static void
convolve_block(ptrdiff_t size, const double *a, const double *b, double *restrict out)
{
    double sum[LANES] = {0};
    for (ptrdiff_t i = 0; i < size; i++, b--)
        FOR_LANES(LANES) sum[l] += a[i] * b[l];
    FOR_LANES(LANES) out[l] = sum[l];
}

/* The number of coefficients in a tile. Six arrays of this length fill three quarters of a 32 KiB
 * L1 cache. Without tiles, a product of degree 10,000 takes 50% longer. */
#define TILE_WIDTH 512
/* The number of steps that a tile takes before the next tile starts. The tile moves by one cache
 * line at each step, and the data that it leaves behind must still be in the L2 cache when the
 * next tile needs them. */
#define TILE_STEPS 256

/* A function that computes coefficients lo, ..., hi - 1 of the vector for step s. */
typedef void TileStep(const Call *call, double **work, ptrdiff_t s, ptrdiff_t lo, ptrdiff_t hi);

/* Run steps s = 1, ..., n of a three-term recurrence whose vector has m + s + 1 coefficients at
 * step s. Return DONE or FAILED. `words` is 1 for doubles and 2 for double-doubles.
 *
 * The coefficients are divided into tiles, and each tile takes many steps while it is in the
 * cache. A coefficient depends on both of its neighbours in the previous step. The tile therefore
 * moves left by VECTOR_WIDTH at each step, so that those neighbours have already been computed. */
INLINE int
run_in_tiles(Call *call, ptrdiff_t n, ptrdiff_t m, int words, TileStep *step, double **work)
{
    for (ptrdiff_t done = 0; done < n; done += TILE_STEPS) {
        const ptrdiff_t steps = MIN_OF(TILE_STEPS, n - done), width = m + done + 1;
        const ptrdiff_t span = width + (VECTOR_WIDTH + 1) * steps;
        const ptrdiff_t tile =
            width + steps <= TILE_WIDTH / words ? ROUND_UP(span, VECTOR_WIDTH) : TILE_WIDTH / words;
        for (ptrdiff_t left = 0; left < span; left += tile) {
            if (record_work(call, (double)(MIN_OF(tile, width + steps) * steps * words * words)))
                return FAILED;
            for (ptrdiff_t k = MAX_OF(1, (left - width) / (VECTOR_WIDTH + 1)); k <= steps; k++) {
                const ptrdiff_t lo = MAX_OF(0, left - VECTOR_WIDTH * k);
                const ptrdiff_t hi =
                    MIN_OF(left + tile - VECTOR_WIDTH * k, ROUND_UP(width + k, VECTOR_WIDTH));
                if (hi <= 0)
                    break;
                if (hi > lo)
                    step(call, work, done + k, lo, hi);
            }
        }
    }
    return DONE;
}

/* The TileStep of `backward_product`, which defines the arrays in `work`. */
INLINE void
backward_tile(const Call *call, double **work, ptrdiff_t s, ptrdiff_t lo, ptrdiff_t hi)
{
    const ptrdiff_t i = call->size[0] - 1 - s;
    backward_step(hi - lo, work[s & 1] + lo, work[~s & 1] + lo, work[2] + lo, work[3] + lo,
                  work[4] + lo, work[5] + lo, call->data[0][i], BETA(call->data[1], i), work[6][i],
                  work[7][i]);
}

/* The largest number of coefficients in a product for which FEW_LANES components fit in the L1
 * cache together. */
#define MAX_BATCHED_SIZE 128

/* Compute `backward_product` for FEW_LANES adjacent components, with one table for both factors.
 * Consecutive degrees are `count` elements apart in xi, psi and out. `work` has the last two
 * vectors of Clenshaw's algorithm, and then the two arrays of `clenshaw_factors`. */
VECTORISED static void
backward_batch_block(ptrdiff_t n, ptrdiff_t m, ptrdiff_t count, const double *xi, const double *psi,
                     const double *table, double **work, double *out)
{
    const double *inverse = work[2], *ratio = work[3];
    for (int k = 0; k < 2; k++)
        memset(work[k], 0, (size_t)((n + m + 2) * FEW_LANES) * sizeof(double));
    for (ptrdiff_t s = 0, i = n; s <= n; s++, i--) {
        double *restrict older = work[s & 1];
        const double *restrict last = work[~s & 1];
        for (ptrdiff_t j = 0; s && j <= m + s; j++) {
            const double lower = j ? ALPHA(table, j - 1) : 0.0;
            const double diagonal = j < m + s ? BETA(table, j) - BETA(table, i) : 0.0;
            const double upper = j + 1 < m + s ? GAMMA(table, j + 1) : 0.0;
            const double scale = inverse[i], older_scale = ratio[i], *from = last + j * FEW_LANES;
            double *to = older + j * FEW_LANES;
            NOT_UNROLLED
            FOR_LANES(FEW_LANES)
                to[l] = scale * (lower * from[l - FEW_LANES] + diagonal * from[l]
                                 + upper * from[l + FEW_LANES]) - older_scale * to[l];
        }
        for (ptrdiff_t j = 0; j <= m; j++) {
            NOT_UNROLLED
            FOR_LANES(FEW_LANES) older[j * FEW_LANES + l] += xi[i * count + l] * psi[j * count + l];
        }
    }
    for (ptrdiff_t j = 0; j <= n + m; j++)
        FOR_LANES(FEW_LANES) out[j * count + l] = work[n & 1][j * FEW_LANES + l];
}

/* Compute `backward_product` for a whole batch, vectorised across its components. Return DECLINED
 * unless there are many short products and the two tables are the same array. */
static int
backward_product_batch(Call *call, ptrdiff_t n, ptrdiff_t m)
{
    const ptrdiff_t count = call->components;
    if (count < FEW_LANES || n + m >= MAX_BATCHED_SIZE || call->data[1] != call->data[3])
        return DECLINED;
    double *work[4];
    if (get_scratch(call, 4, (n + m + 2) * FEW_LANES, work))
        return FAILED;
    clenshaw_factors(call->data[1], n, work[2], work[3]);
    for (ptrdiff_t done = 0; done < count; done += FEW_LANES) {
        /* The last block overlaps the previous one, so that every block is full. */
        const ptrdiff_t first = MIN_OF(done, count - FEW_LANES);
        if (record_work(call, (double)((n + 1) * (n + m + 1) * FEW_LANES)))
            return FAILED;
        backward_batch_block(n, m, count, call->data[0] + first, call->data[2] + first,
                             call->data[1], work, call->data[4] + first);
    }
    return DONE;
}

/* Compute the sum of xi_i phi_i(X) psi by Clenshaw's algorithm on coefficient vectors, where the
 * phi_i belong to the table `source` and X belongs to `target`. The result is the product of the
 * two series, in the target basis. With psi = [1], it is a change of basis.
 *
 *   xi      (n + 1,)             coefficients in the source basis
 *   source  (at least n, 3)
 *   psi     (m + 1,)             coefficients in the target basis
 *   target  (at least n + m, 3)
 *   out     (n + m + 1,) */
static int
backward_product(Call *call)
{
    const double *xi = call->data[0], *source = call->data[1], *target = call->data[3];
    const ptrdiff_t n = call->size[0] - 1, m = call->size[2] - 1, size = n + m + 1;
    if (n < 0 || m < 0 || call->size[1] < 3 * n || call->size[3] < 3 * (n + m)
        || call->size[4] != size)
        return BAD_SIZES;
    if (call->components > 1)
        return backward_product_batch(call, n, m);
    double *work[8];
    if (get_scratch(call, 8, size, work))
        return FAILED;
    /* b[0] and b[1] are the last two vectors of Clenshaw's algorithm. */
    double **b = work, *psi = work[2], *lower = work[3], *diagonal = work[4];
    double *upper = work[5], *inverse = work[6], *ratio = work[7];
    clenshaw_factors(source, n, inverse, ratio);
    for (ptrdiff_t j = 0; j < n + m; j++) {
        lower[j + 1] = ALPHA(target, j);
        diagonal[j] = BETA(target, j);
        upper[j - 1] = j ? GAMMA(target, j) : 0.0;
    }
    for (ptrdiff_t j = 0; j <= m; j++) {
        psi[j] = call->data[2][j];
        b[0][j] = xi[n] * psi[j];
    }
    if (run_in_tiles(call, n, m, 1, backward_tile, work))
        return FAILED;
    memcpy(call->data[4], b[n & 1], (size_t)size * sizeof(double));
    return DONE;
}

/* Multiply two series in a basis whose gamma_j are all zero, such as a Newton basis. Each product
 * phi_i psi is computed from the previous one, multiplied by xi_i and added to the result.
 *
 *   xi     (n + 1,)
 *   psi    (m + 1,)
 *   table  (at least n + m, 3)
 *   out    (n + m + 1,) */
static int
forward_product(Call *call)
{
    const double *xi = call->data[0], *psi = call->data[1], *table = call->data[2];
    const ptrdiff_t n = call->size[0] - 1, m = call->size[1] - 1, size = n + m + 1;
    if (n < 0 || m < 0 || call->size[2] < 3 * (n + m) || call->size[3] != size)
        return BAD_SIZES;
    double *work[5];
    if (get_scratch(call, 5, size, work))
        return FAILED;
    /* row[i & 1] holds phi_i psi from degree i onwards, since its lower coefficients are zero. */
    double **row = work, *alpha = work[2], *beta = work[3], *sum = work[4];
    for (ptrdiff_t j = 0; j < n + m; j++)
        alpha[j] = ALPHA(table, j), beta[j] = BETA(table, j);
    for (ptrdiff_t k = 0; k <= m; k++)
        row[0][k] = psi[k], sum[k] = xi[0] * psi[k];
    /* The loop is tiled as in `run_in_tiles`, but an element needs only its right neighbour. */
    const ptrdiff_t width = ROUND_UP(m + 1, VECTOR_WIDTH), span = width + VECTOR_WIDTH * n;
    const ptrdiff_t tile = width <= TILE_WIDTH ? span : TILE_WIDTH;
    for (ptrdiff_t left = 0; left < span; left += tile)
        for (ptrdiff_t i = MAX_OF(0, (left - width) / VECTOR_WIDTH); i < n; i++) {
            const ptrdiff_t lo = MAX_OF(0, left - VECTOR_WIDTH * i);
            const ptrdiff_t hi = MIN_OF(left + tile - VECTOR_WIDTH * i, width);
            if (hi <= 0)
                break;
            if (record_work(call, (double)(hi - lo)))
                return FAILED;
            forward_step(hi - lo, sum + i + 1 + lo, row[~i & 1] + lo, row[i & 1] + lo,
                         alpha + i + lo, beta + i + 1 + lo, xi[i + 1], beta[i], 1.0 / alpha[i]);
        }
    memcpy(call->data[3], sum, (size_t)size * sizeof(double));
    return DONE;
}

/* Compute part of the convolution of two sequences, by the direct algorithm.
 *
 *   a      (na,)
 *   b      (nb,)
 *   start  scalar
 *   out    (count,)  out[k] is the sum over i of a[i] b[start + k - i] */
static int
convolve(Call *call)
{
    const ptrdiff_t na = call->size[0], nb = call->size[1], count = call->size[3];
    const ptrdiff_t start = integer_argument(call, 2, 0, na + nb - 1 - count);
    if (na < 1 || nb < 1 || start < 0)
        return BAD_SIZES;
    double *b, block[LANES];
    if (get_scratch(call, 1, nb, &b))
        return FAILED;
    /* The copy is padded with zeros, so a block may read beyond its ends. */
    memcpy(b, call->data[1], (size_t)nb * sizeof(double));
    for (ptrdiff_t done = 0; done < count; done += LANES) {
        const ptrdiff_t k = start + done;
        const ptrdiff_t lo = MAX_OF(0, k - nb + 1), hi = MIN_OF(na, k + LANES);
        if (record_work(call, (double)(hi - lo) * LANES / 4))
            return FAILED;
        convolve_block(hi - lo, call->data[0] + lo, b + k - lo, block);
        memcpy(call->data[3] + done, block, (size_t)MIN_OF(LANES, count - done) * sizeof(double));
    }
    return DONE;
}

/* The number of components of a batch whose coefficients stay in the L1 cache together. */
#define COMPONENTS_PER_BLOCK 64

/* Compute `weighted_convolve` for `width` of the `count` components, beginning with component
 * `start`. `data` has the kernel's arguments and output. */
VECTORISED static void
weighted_convolve_block(ptrdiff_t n, ptrdiff_t m, ptrdiff_t count, ptrdiff_t width, double **data,
                        ptrdiff_t start)
{
    const double *u = data[1], *v = data[3];
    for (ptrdiff_t k = 0; k <= n + m; k++) {
        double *restrict sum = data[5] + k * count + start;
        const double total = data[4][k];
        for (ptrdiff_t i = MAX_OF(0, k - m), first = i; i <= MIN_OF(n, k); i++) {
            const double *a = data[0] + i * count + start, *b = data[2] + (k - i) * count + start;
            const double weight = u[i] * v[k - i];
            for (ptrdiff_t l = 0; l < width; l++)
                sum[l] = (i > first ? sum[l] : 0.0) + weight * a[l] * b[l];
        }
        for (ptrdiff_t l = 0; l < width; l++)
            sum[l] /= total;
    }
}

/* Compute out[k], the sum over i of u[i] v[k - i] a[i] b[k - i] / total[k]. With binomial
 * coefficients as the weights, this is the product of two Bernstein series.
 *
 *   a, u   (n + 1,)
 *   b, v   (m + 1,)
 *   total  (n + m + 1,)
 *   out    (n + m + 1,) */
static int
weighted_convolve(Call *call)
{
    const ptrdiff_t n = call->size[0] - 1, m = call->size[2] - 1, count = call->components;
    if (n < 0 || m < 0 || call->size[1] != n + 1 || call->size[3] != m + 1
        || call->size[4] != n + m + 1 || call->size[5] != n + m + 1)
        return BAD_SIZES;
    for (ptrdiff_t start = 0; start < count; start += COMPONENTS_PER_BLOCK) {
        const ptrdiff_t width = MIN_OF(COMPONENTS_PER_BLOCK, count - start);
        if (record_work(call, (double)((n + 1) * (m + 1) * width)))
            return FAILED;
        weighted_convolve_block(n, m, count, width, call->data, start);
    }
    return DONE;
}
