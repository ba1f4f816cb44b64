/* The accuracy check of a computed polynomial, from its values and reference values at some
 * points. error_summary.py has the NumPy version. */

#include "call.h"

/* The accuracy rule lets the error of a result be this many times the rounding error of its
 * operands. This must equal the constant of the same name in _precision.py. */
#define MAX_ERROR_FACTOR 1000.0

/* Return the larger argument, or NaN if either is NaN, like np.maximum. */
INLINE double
max_or_nan(double a, double b)
{
    return a > b || a != a ? a : b;
}

/* Return the largest absolute value among values[j] and its neighbours in an array of `count`.
 * Unlike |values[j]|, this is not misleadingly small when point j happens to be near a root. */
INLINE double
max_with_neighbours(const double *values, ptrdiff_t j, ptrdiff_t count)
{
    const double left = fabs(values[MAX_OF(j - 1, 0)]);
    return max_or_nan(max_or_nan(left, fabs(values[j])), fabs(values[MIN_OF(j + 1, count - 1)]));
}

/* Summarise the errors of a result at `size` points in four numbers. A term size is the sum of the
 * absolute values of the terms of a series, so eps times it estimates the rounding error.
 *
 *   exact          (size,)  the reference values, computed from the operands
 *   operand_sizes  (size,)  the term sizes of the operands
 *   values         (size,)  the values of the result
 *   result_sizes   (size,)  the term sizes of the result
 *   eps            scalar   the machine epsilon of the coefficients
 *   tolerance      scalar   the relative error above which too few digits are left
 *   count          scalar   the number of leading points, in ascending order, at which growth
 *                           and lost digits are measured
 *   out            (4,)
 *
 * out[0] is the largest error, in units of the rounding error of the operands and the result.
 * out[1] is the largest ratio of the result's term size to the operands'.
 * out[2] is 1 if the result has too few digits at a point where the operands had enough.
 * out[3] is 1 if a term size is not finite, or if only the measured error, and not the result's
 * term size, shows lost digits. Values computed in plain doubles cannot then be trusted. */
static int
summarize_errors(Call *call)
{
    const double *exact = call->data[0], *operand_sizes = call->data[1];
    const double *values = call->data[2], *result_sizes = call->data[3];
    const ptrdiff_t size = call->size[0], count = integer_argument(call, 6, 1, size);
    if (call->size[1] != size || call->size[2] != size || call->size[3] != size
        || call->size[4] != 1 || call->size[5] != 1 || count < 1 || call->size[7] != 4)
        return BAD_SIZES;
    const double eps = call->data[4][0], tolerance = call->data[5][0];
    double worst = 0.0, growth = (double)NAN, largest = 0.0;
    int has_exact_zero = 0, unsure = 0, lost_by_rounding = 0, lost_by_error = 0;
    for (ptrdiff_t j = 0; j < size; j++) {
        has_exact_zero |= j >= count && operand_sizes[j] == 0.0;
        largest = j < count ? max_or_nan(largest, fabs(exact[j])) : largest;
    }
    for (ptrdiff_t j = 0; j < size; j++) {
        const double result_size = isfinite(result_sizes[j]) ? result_sizes[j] : (double)INFINITY;
        /* Doubles cannot show the errors of a more precise type, so those count as zero. */
        const double error = fabs(values[j] - exact[j]) * (double)(eps >= DBL_EPSILON);
        const double ratio = error / (eps * (operand_sizes[j] + result_size) + DBL_MIN);
        const int is_known = isfinite(operand_sizes[j]);
        unsure |= !isfinite(operand_sizes[j] + result_size);
        if (is_known)
            worst = max_or_nan(worst, isfinite(result_size) ? ratio : (double)INFINITY);
        if (j >= count)
            continue;
        const double local_growth =
            is_known ? result_size / max_with_neighbours(operand_sizes, j, count) : 0.0;
        growth = local_growth > growth || growth != growth ? local_growth : growth;
        /* Near a point where all the operands' terms vanish, as for x**20 at 0, no other basis can
         * keep the relative error small. Errors are then compared with the largest value. */
        const double allowed =
            (has_exact_zero ? largest : max_with_neighbours(exact, j, count)) * tolerance;
        const double bound = max_or_nan(allowed, MAX_ERROR_FACTOR * eps * operand_sizes[j]);
        if (eps * operand_sizes[j] <= allowed && allowed > 0.0) {
            lost_by_rounding |= eps * result_size > bound;
            lost_by_error |= error > bound;
        }
    }
    double *out = call->data[7];
    out[0] = worst;
    out[1] = growth;
    out[2] = lost_by_rounding || lost_by_error;
    out[3] = unsure || (lost_by_error && !lost_by_rounding);
    return DONE;
}
