/* Greedy selection of points: Leja ordering, and interpolation by Gaussian elimination with
 * pivoting. pivots.py has the NumPy versions. */

#include "call.h"
#include "double_double.h"
#include "exponents.h"

/* Once degree k fits the data, `eliminate` continues to degree 2 k plus this number, so that the
 * caller can see whether the residual has reached a plateau. */
#define EXTRA_DEGREES 8
/* This is added to each score, so that underflow never makes an available point look chosen. */
#define MIN_SCORE 1e-300
/* Scores with a smaller relative difference count as equal, so that rounding errors do not decide
 * between symmetric points. */
#define TIE_TOLERANCE 1e-9

/* Multiply each score by `scale` and by the distance from its point to `chosen`, and return the
 * highest score. A negative score marks a point that is unavailable, and stays negative. */
VECTORISED static double
leja_step(ptrdiff_t size, double *restrict score, const double *restrict points, double chosen,
          double scale)
{
    double best[LANES] = {0}, highest = 0.0;
    for (ptrdiff_t j = 0; j < size; j += LANES)
        FOR_LANES(LANES) {
            double old = score[j + l];
            double product = old * scale * fabs(points[j + l] - chosen) + MIN_SCORE;
            score[j + l] = copysign(product, old);
            best[l] = score[j + l] > best[l] ? score[j + l] : best[l];
        }
    FOR_LANES(LANES) highest = best[l] > highest ? best[l] : highest;
    return highest;
}

/* Choose points in Leja order. Each step takes the first point with the highest score, and then
 * multiplies every score by the distance to that point. The distances must be at most 1.
 *
 *   points  (size,)
 *   score   (size,)   the initial scores. A point with a negative score is never chosen.
 *   out     (count,)  the indices of the chosen points, in order */
static int
leja(Call *call)
{
    const ptrdiff_t size = call->size[0], count = call->size[2];
    if (call->size[1] != size || count > size)
        return BAD_SIZES;
    double *work[2], best = 0.0;
    if (get_scratch(call, 2, size, work))
        return FAILED;
    double *points = work[0], *score = work[1];
    for (ptrdiff_t j = 0; j < ROUND_UP(size, LANES); j++) {
        points[j] = j < size ? call->data[0][j] : 0.0;
        score[j] = j < size ? call->data[1][j] : -1.0;
        best = MAX_OF(score[j], best);
    }
    for (ptrdiff_t k = 0; k < count; k++) {
        ptrdiff_t j = 0;
        while (j < size - 1 && !(score[j] >= best * (1.0 - TIE_TOLERANCE)))
            j++;
        call->data[2][k] = (double)j;
        score[j] = -1.0;
        if (record_work(call, (double)size))
            return FAILED;
        best = leja_step(size, score, points, points[j], 1.0 / best);
    }
    return DONE;
}

/* Add factor * omega to the residual hi + lo, and return the largest weighted absolute residual. */
VECTORISED static double
update_residual(ptrdiff_t size, double *restrict hi, double *restrict lo,
                const double *restrict omega_hi, const double *restrict omega_lo,
                const double *restrict weight, DD factor)
{
    double worst[FEW_LANES] = {0}, highest = 0.0;
    for (ptrdiff_t j = 0; j < size; j += FEW_LANES)
        FOR_LANES(FEW_LANES) {
            const DD omega = {omega_hi[j + l], omega_lo[j + l]};
            const DD r = dd_add((DD){hi[j + l], lo[j + l]}, dd_mul(factor, omega));
            const double error = fabs(r.hi) * weight[j + l];
            hi[j + l] = r.hi, lo[j + l] = r.lo;
            worst[l] = MAX_OF(error, worst[l]);
        }
    FOR_LANES(FEW_LANES) highest = MAX_OF(worst[l], highest);
    return highest;
}

/* Multiply the Newton basis polynomial omega = hi + lo by scale (x - node) at each point x, and
 * return its largest weighted absolute value. */
VECTORISED static double
multiply_by_factor(ptrdiff_t size, double *restrict hi, double *restrict lo,
                   const double *restrict x, const double *restrict weight, double node,
                   double scale)
{
    double best[FEW_LANES] = {0}, highest = 0.0;
    for (ptrdiff_t j = 0; j < size; j += FEW_LANES)
        FOR_LANES(FEW_LANES) {
            const DD old = dd_scale((DD){hi[j + l], lo[j + l]}, scale);
            const DD omega = dd_mul(old, two_sum(x[j + l], -node));
            const double score = fabs(omega.hi) * weight[j + l];
            hi[j + l] = omega.hi, lo[j + l] = omega.lo;
            best[l] = MAX_OF(score, best[l]);
        }
    FOR_LANES(FEW_LANES) highest = MAX_OF(best[l], highest);
    return highest;
}

/* Interpolate data at more and more of its points, and record how well each interpolant fits the
 * others. This is Gaussian elimination with partial pivoting on a weighted Vandermonde matrix in
 * the Newton basis, in double-double arithmetic. The pivots are weighted Leja points.
 *
 *   parts    (1, size)   real values, or
 *            (2, size)   the real and imaginary parts of complex values
 *   x        (size,)     the points
 *   weights  (size,)
 *   limit    scalar      the weighted residual at which a degree is considered to fit
 *   out      (2, steps)  for each degree, the index of the pivot and the largest weighted residual
 *
 * Elimination stops at degree 2 k + EXTRA_DEGREES, where k is the first degree that fits, or when
 * no pivot is left. The remaining columns have the index 0 and an infinite residual. */
static int
eliminate(Call *call)
{
    const ptrdiff_t size = call->size[1], steps = call->size[4] / 2;
    const ptrdiff_t parts = call->size[0] == size ? 1 : 2;
    if (call->size[0] != parts * size || call->size[2] != size || call->size[3] != 1
        || steps > size)
        return BAD_SIZES;
    double *work[8], best = 0.0, *pivots = call->data[4], *errors = pivots + steps;
    if (get_scratch(call, 8, size, work))
        return FAILED;
    /* omega is the current Newton basis polynomial at the points, up to a power of two. */
    double *x = work[0], *weight = work[1], *omega_hi = work[2], *omega_lo = work[3];
    /* The residual: the high and low parts of its real part, and then of its imaginary part. */
    double **r = work + 4;
    for (ptrdiff_t j = 0; j < size; j++) {
        x[j] = call->data[1][j], weight[j] = call->data[2][j], omega_hi[j] = 1.0;
        best = MAX_OF(weight[j], best);
        for (ptrdiff_t part = 0; part < parts; part++)
            r[2 * part][j] = call->data[0][part * size + j];
    }
    for (ptrdiff_t k = 0; k < steps; k++)
        pivots[k] = 0.0, errors[k] = HUGE_VAL;
    for (ptrdiff_t k = 0, last = steps - 1; k <= last && best > 0.0; k++) {
        ptrdiff_t p = 0;
        while (p < size - 1 && !(fabs(omega_hi[p]) * weight[p] >= best))
            p++;
        if (record_work(call, 8.0 * (double)size))
            return FAILED;
        pivots[k] = (double)p, errors[k] = weight[p] = 0.0;
        for (ptrdiff_t part = 0; part < 2 * parts; part += 2) {
            const DD factor =
                dd_div((DD){-r[part][p], -r[part + 1][p]}, (DD){omega_hi[p], omega_lo[p]});
            const double error =
                update_residual(size, r[part], r[part + 1], omega_hi, omega_lo, weight, factor);
            errors[k] = isfinite(factor.hi) ? MAX_OF(error, errors[k]) : HUGE_VAL;
        }
        if (errors[k] <= call->data[3][0])
            last = MIN_OF(last, 2 * k + EXTRA_DEGREES);
        best = multiply_by_factor(size, omega_hi, omega_lo, x, weight, x[p],
                                  power_of_two(-exponent_of(best)));
    }
    return DONE;
}
