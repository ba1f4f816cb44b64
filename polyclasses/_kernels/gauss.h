/* Eigenvalues and eigenvectors of a Jacobi matrix J, from which Gauss quadrature rules are built.
 * J is symmetric and tridiagonal, with the diagonal a, the positive off-diagonal b, and a norm of
 * about 1. gauss.py has the NumPy versions, and cites the sources. */

#include "call.h"
#include "double_double.h"

/* This is added to each pivot so that none is zero. Its inverse square is still finite. */
#define TINY_PIVOT 0x1p-400
/* Laguerre's method converges cubically. After a step that is at most this fraction of the
 * previous step, the error is about 1e-7 of the gap to the next eigenvalue. One more step then
 * gives all the digits that a quadrature weight needs. */
#define CONVERGED_STEP_RATIO 0.03
/* This many bisections reduce the whole spectrum to the width TINY_PIVOT. */
#define MAX_PASSES 400
/* The cost of one row of J for one point, in the units of `record_work`. It allows for processors
 * without FMA. */
#define WORK_PER_ROW 10.0

/* Return x - a - b * ratio, the next pivot in the factorisation of x - J. `ratio` is b divided by
 * the previous pivot. */
INLINE DD
next_pivot(DD x, DD a, double b, DD ratio)
{
    const DD product = two_product(b, ratio.hi), shifted = two_sum(x.hi, -a.hi);
    const DD d = two_sum(shifted.hi, -product.hi);
    const double low = (x.lo - a.lo + shifted.lo) + (d.lo - product.lo) - b * ratio.lo;
    const double high = d.hi + low;
    return (DD){high + TINY_PIVOT, low - (high - d.hi)};
}

/* Return c - a * b, accurately even though the two terms nearly cancel. */
INLINE double
subtract_product(double c, double a, double b)
{
    const DD product = two_product(a, b);
    return (c - product.hi) - product.lo;
}

/* Return b / d, given inverse = 1 / d.hi. */
INLINE DD
next_ratio(double b, DD d, double inverse)
{
    const double high = b * inverse;
    return (DD){high, (subtract_product(b, high, d.hi) - high * d.lo) * inverse};
}

/* Factorise x - J for LANES points x, and write three rows of LANES to `out`: the number of
 * eigenvalues below x, the sum of 1 / (x - eigenvalue), and the sum of the squares of those terms.
 * The count is the number of positive pivots d (a Sturm sequence), and the sums follow from the
 * derivatives of the pivots. If `use_dd` is set, the pivots are computed as double-doubles. */
VECTORISED static void
sturm_block(ptrdiff_t n, const double *a, const double *b, int use_dd, const double *restrict x,
            double *restrict out)
{
    double high[LANES] = {0}, low[LANES] = {0}, d[LANES], inverse[LANES] = {0};
    /* u is d' / d and v is d'' / d, with derivatives taken with respect to x. */
    double u[LANES] = {0}, v[LANES] = {0};
    double count[LANES] = {0}, sum[LANES] = {0}, squares[LANES] = {0};
    for (ptrdiff_t j = 0; j < n; j++) {
        const double diagonal = a[j], before = j ? b[j - 1] : 0.0, after = j < n - 1 ? b[j] : 0.0;
        const double coupling = before * before;
        if (use_dd)
            FOR_LANES(LANES) {
                const DD pivot =
                    next_pivot((DD){x[l], 0.0}, (DD){diagonal, 0.0}, before, (DD){high[l], low[l]});
                d[l] = pivot.hi, low[l] = pivot.lo;
            }
        else
            FOR_LANES(LANES) d[l] = x[l] - diagonal - coupling * inverse[l] + TINY_PIVOT;
        FOR_LANES(LANES) {
            const double q = coupling * inverse[l];
            inverse[l] = 1.0 / d[l];
            v[l] = q * (v[l] - 2.0 * u[l] * u[l]) * inverse[l];
            u[l] = (1.0 + q * u[l]) * inverse[l];
            count[l] += d[l] > 0.0 ? 1.0 : 0.0;
            sum[l] += u[l], squares[l] += u[l] * u[l] - v[l];
        }
        if (use_dd)
            FOR_LANES(LANES) {
                const DD ratio = next_ratio(after, (DD){d[l], low[l]}, inverse[l]);
                high[l] = ratio.hi, low[l] = ratio.lo;
            }
    }
    FOR_LANES(LANES) out[l] = count[l], out[LANES + l] = sum[l], out[2 * LANES + l] = squares[l];
}

/* Return the step of Laguerre's method for degree n, from the two sums of `sturm_block`. It leads
 * towards the nearest eigenvalue above x if `side` is positive, and below x if it is negative. */
static double
laguerre_step(double n, double sum, double squares, double side)
{
    return n / (copysign(sqrt((n - 1.0) * fabs(n * squares - sum * sum)), side) - sum);
}

/* Estimate all the eigenvalues of J, each to a small fraction of the gap to its neighbours, or to
 * the rounding error of J.
 *
 *   a       (n,)
 *   b       (n - 1,)
 *   bounds  (2,)      a lower and an upper bound for the eigenvalues
 *   out     (2, n)    the estimates in ascending order, and small corrections to add to them
 *
 * Multisection isolates each eigenvalue in a bracket, and Laguerre's method then refines it. The
 * correction is a final step in double-double arithmetic, which usually saves the caller one call
 * of `twisted_vectors`. */
static int
estimate_eigenvalues(Call *call)
{
    const ptrdiff_t n = call->size[0];
    if (n < 1 || call->size[1] != n - 1 || call->size[2] != 2 || call->size[3] != 2 * n)
        return BAD_SIZES;
    double *work[4], *x = call->data[3], points[LANES], found[3 * LANES];
    if (get_scratch(call, 4, n, work))
        return FAILED;
    /* Eigenvalue k lies between lo[k] and hi[k]. last_step[k] is the length of its previous
     * Laguerre step, or one of these markers. */
    const double NO_STEP = 0.0, SHARED_BRACKET = -1.0, FINISHED = -2.0;
    double *lo = work[0], *hi = work[1], *last_step = work[2], *queue = work[3];
    const double degree = (double)n;
    for (ptrdiff_t k = 0; k < n; k++)
        lo[k] = call->data[2][0], hi[k] = call->data[2][1], last_step[k] = SHARED_BRACKET;

    for (int pass = 0;; pass++) {
        /* Queue a trial point for each unfinished eigenvalue. Eigenvalues first, ..., end - 1
         * share a bracket, so their points are spread evenly over it. */
        ptrdiff_t waiting = 0;
        for (ptrdiff_t k = 0, first = 0, end = 0; k < n; k++) {
            if (k == end)
                for (first = end++; end < n && lo[end] == lo[first];)
                    end++;
            if (last_step[k] == FINISHED)
                continue;
            if (last_step[k] == SHARED_BRACKET || !(lo[k] < x[k] && x[k] < hi[k])) {
                const double fraction = (double)(k - first + 1) / (double)(end - first + 1);
                x[k] = lo[k] + fraction * (hi[k] - lo[k]);
                last_step[k] = end - first > 1 ? SHARED_BRACKET : NO_STEP;
            }
            if (lo[k] < x[k] && x[k] < hi[k])
                queue[waiting++] = (double)k;
        }
        if (!waiting || pass == MAX_PASSES)
            break;
        /* Narrow the brackets, and take a Laguerre step for each isolated eigenvalue. */
        for (ptrdiff_t done = 0; done < waiting; done += LANES) {
            if (record_work(call, WORK_PER_ROW * LANES * degree))
                return FAILED;
            FOR_LANES(LANES) points[l] = x[(ptrdiff_t)queue[MIN_OF(done + l, waiting - 1)]];
            sturm_block(n, call->data[0], call->data[1], 0, points, found);
            for (ptrdiff_t l = 0; l < MIN_OF(LANES, waiting - done); l++) {
                const ptrdiff_t k = (ptrdiff_t)queue[done + l], below = (ptrdiff_t)found[l];
                if (below < n)
                    lo[below] = MAX_OF(lo[below], x[k]);
                if (below > 0)
                    hi[below - 1] = MIN_OF(hi[below - 1], x[k]);
                if (last_step[k] == SHARED_BRACKET)
                    continue;
                const double step = laguerre_step(degree, found[LANES + l], found[2 * LANES + l],
                                                  below > k ? -1.0 : 1.0);
                x[k] += step;
                last_step[k] =
                    fabs(step) < CONVERGED_STEP_RATIO * last_step[k] ? FINISHED : fabs(step);
            }
        }
        /* The eigenvalues are in order, so each bound also applies to a neighbour. */
        for (ptrdiff_t k = 1; k < n; k++) {
            lo[k] = MAX_OF(lo[k], lo[k - 1]);
            hi[n - 1 - k] = MIN_OF(hi[n - 1 - k], hi[n - k]);
        }
    }

    for (ptrdiff_t done = 0; done < n; done += LANES) {
        if (record_work(call, WORK_PER_ROW * LANES * degree))
            return FAILED;
        FOR_LANES(LANES) points[l] = x[MIN_OF(done + l, n - 1)];
        sturm_block(n, call->data[0], call->data[1], 1, points, found);
        for (ptrdiff_t l = 0, k = done; l < LANES && k < n; l++, k++) {
            const double sum = found[LANES + l];
            const double step = laguerre_step(degree, sum, found[2 * LANES + l], -sum);
            const double gap = fmin(k ? x[k] - x[k - 1] : 1.0, k < n - 1 ? x[k + 1] - x[k] : 1.0);
            /* Within a cluster, a long step could lead to a neighbouring eigenvalue. */
            x[n + k] = fabs(step) < CONVERGED_STEP_RATIO * gap ? step : 0.0;
        }
    }
    return DONE;
}

/* Compute `twisted_vectors` for LANES points.
 *
 * b has n + 1 elements here: b[j] couples rows j - 1 and j, and b[0] = b[n] = 0. `z` and `spare`
 * have the shape (n, LANES). The first `rows` rows of z receive the vectors, and the rest is
 * workspace. `out` has the shape (3, LANES), and receives the first three rows of the output. */
VECTORISED static void
twisted_block(ptrdiff_t n, ptrdiff_t rows, const double *a, const double *a_low, const double *b,
              const double *restrict x, const double *restrict x_low, double *restrict z,
              double *restrict spare, double *restrict out)
{
    /* Each step is split into short loops over the lanes, so that the processor can overlap
     * their long latencies. */
    double high[LANES] = {0}, low[LANES] = {0}, d[LANES], gamma[LANES], twist[LANES] = {0};
    /* Factorise from the bottom. Row j of z and of spare receive the high and the low part of
     * the ratio z_{j+1} / z_j. */
    for (ptrdiff_t j = n - 1; j >= 0; j--) {
        const DD diagonal = {a[j], a_low[j]};
        const double before = b[j], after = b[j + 1];
        FOR_LANES(LANES) {
            z[j * LANES + l] = high[l], spare[j * LANES + l] = low[l];
            const DD pivot =
                next_pivot((DD){x[l], x_low[l]}, diagonal, after, (DD){high[l], low[l]});
            d[l] = pivot.hi, low[l] = pivot.lo;
        }
        FOR_LANES(LANES) {
            const DD ratio = next_ratio(before, (DD){d[l], low[l]}, 1.0 / d[l]);
            high[l] = ratio.hi, low[l] = ratio.lo;
        }
    }
    /* Factorise from the top, and choose the twist: the row with the smallest |gamma|. Row j of z
     * then has z_{j+1} / z_j as one double, and row j of spare has z_j / z_{j+1}. */
    FOR_LANES(LANES) high[l] = low[l] = 0.0, gamma[l] = HUGE_VAL;
    for (ptrdiff_t j = 0; j < n; j++) {
        const DD diagonal = {a[j], a_low[j]};
        const double before = b[j], after = b[j + 1], row = (double)j;
        double *down = z + j * LANES, *up = spare + j * LANES;
        FOR_LANES(LANES) {
            const DD pivot =
                next_pivot((DD){x[l], x_low[l]}, diagonal, before, (DD){high[l], low[l]});
            d[l] = pivot.hi, low[l] = pivot.lo;
        }
        FOR_LANES(LANES) {
            const DD ratio = next_ratio(after, (DD){d[l], low[l]}, 1.0 / d[l]);
            const double residual =
                subtract_product(d[l], after, down[l]) + (low[l] - after * up[l]);
            const int is_better = fabs(residual) < fabs(gamma[l]);
            gamma[l] = is_better ? residual : gamma[l], twist[l] = is_better ? row : twist[l];
            high[l] = ratio.hi, low[l] = ratio.lo;
            down[l] += up[l], up[l] = ratio.hi + ratio.lo;
        }
    }
    /* Multiply the ratios together, outwards from the twist. Until a lane reaches its twist, its
     * mask d is 0 and its entry stays 1. Subtracting d - 1, instead of adding 1 - d, preserves
     * the sign of an entry that has underflowed to zero. */
    double entry[LANES], norm[LANES], index[LANES] = {0}, first = (double)n, last = 0.0;
    FOR_LANES(LANES) first = MIN_OF(first, twist[l]), last = MAX_OF(last, twist[l]);
    FOR_LANES(LANES) entry[l] = norm[l] = 1.0;
    for (ptrdiff_t j = (ptrdiff_t)first; j < n; j++) {
        FOR_LANES(LANES) d[l] = (double)j >= twist[l] ? 1.0 : 0.0;
        FOR_LANES(LANES) {
            const double ratio = d[l] * z[j * LANES + l], next = entry[l] * ratio;
            z[j * LANES + l] = entry[l];
            entry[l] = next - (d[l] - 1.0), norm[l] += next * next;
            index[l] += ratio > 0.0 ? 1.0 : 0.0;
        }
    }
    FOR_LANES(LANES) entry[l] = 1.0;
    for (ptrdiff_t j = (ptrdiff_t)last - 1; j >= 0; j--) {
        FOR_LANES(LANES) d[l] = (double)j < twist[l] ? 1.0 : 0.0;
        FOR_LANES(LANES) {
            const double ratio = d[l] * spare[j * LANES + l], next = entry[l] * ratio;
            entry[l] = next - (d[l] - 1.0), norm[l] += next * next;
            index[l] += ratio > 0.0 ? 1.0 : 0.0;
        }
        if (j < rows)
            FOR_LANES(LANES) z[j * LANES + l] = (double)j < twist[l] ? entry[l] : z[j * LANES + l];
    }
    FOR_LANES(LANES) out[l] = index[l], out[LANES + l] = gamma[l], out[2 * LANES + l] = norm[l];
}

/* For each point x, solve (x - J) z = gamma e_r with z_r = 1, by a twisted factorisation in
 * double-double arithmetic. The row r is chosen to minimise |gamma|. If x is close to an
 * eigenvalue, z is close to its eigenvector.
 *
 *   a, a_low  (n,)              the high and low parts of the diagonal
 *   b         (n - 1,)
 *   x, x_low  (size,)           the high and low parts of the points
 *   out       (3 + rows, size)  where 0 <= rows <= n
 *
 * Row 0 of the output is the number of eigenvalues below x of J without its row and column r.
 * Row 1 is gamma, and row 2 is the sum of the squares of z. The others are z_0, z_1, and so on. */
static int
twisted_vectors(Call *call)
{
    const ptrdiff_t n = call->size[0], size = call->size[3];
    const ptrdiff_t rows = size ? call->size[5] / size - 3 : 0;
    if (n < 1 || call->size[1] != n || call->size[2] != n - 1 || call->size[4] != size
        || rows < 0 || rows > n || call->size[5] != (3 + rows) * size
        || n > PTRDIFF_MAX / (4 * LANES))
        return BAD_SIZES;
    double *z, x[LANES], x_low[LANES], found[3 * LANES];
    if (get_scratch(call, 1, (2 * LANES + 1) * n + 1, &z))
        return FAILED;
    double *spare = z + LANES * n, *b = spare + LANES * n;
    for (ptrdiff_t j = 1; j < n; j++)
        b[j] = call->data[2][j - 1];
    for (ptrdiff_t done = 0; done < size; done += LANES) {
        const ptrdiff_t count = MIN_OF(LANES, size - done);
        if (record_work(call, WORK_PER_ROW * LANES * (double)n))
            return FAILED;
        FOR_LANES(LANES) {
            x[l] = call->data[3][done + MIN_OF(l, count - 1)];
            x_low[l] = call->data[4][done + MIN_OF(l, count - 1)];
        }
        twisted_block(n, rows, call->data[0], call->data[1], b, x, x_low, z, spare, found);
        for (ptrdiff_t r = 0; r < 3 + rows; r++)
            memcpy(call->data[5] + r * size + done, r < 3 ? found + r * LANES : z + (r - 3) * LANES,
                   (size_t)count * sizeof(double));
    }
    return DONE;
}
