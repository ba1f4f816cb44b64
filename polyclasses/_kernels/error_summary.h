/* The kernels of error_summary.py. */

#include "call.h"

#define SENSITIVITIES 1000.0

/* The larger of two, or NaN if either is, as np.maximum has it */
INLINE double
maximum(double a, double b)
{
    return a > b || a != a ? a : b;
}

INLINE double
with_neighbours(const double *values, ptrdiff_t j, ptrdiff_t count)
{
    const double left = fabs(values[GREATER(j - 1, 0)]);
    return maximum(maximum(left, fabs(values[j])), fabs(values[LESSER(j + 1, count - 1)]));
}

static int
summarize_errors(Call *call)
{
    const double *exact = call->data[0], *inherited = call->data[1];
    const double *values = call->data[2], *sizes = call->data[3];
    const ptrdiff_t size = call->size[0], count = whole(call, 6, 1, size);
    if (call->size[1] != size || call->size[2] != size || call->size[3] != size
        || call->size[4] != 1 || call->size[5] != 1 || count < 1 || call->size[7] != 4)
        return MISFIT;
    const double eps = call->data[4][0], fewest = call->data[5][0];
    double worst = 0.0, growth = (double)NAN, largest = 0.0;
    int vanishes = 0, unsure = 0, by_rounding = 0, by_error = 0;
    for (ptrdiff_t j = 0; j < size; j++) {
        vanishes |= j >= count && inherited[j] == 0.0;
        largest = j < count ? maximum(largest, fabs(exact[j])) : largest;
    }
    for (ptrdiff_t j = 0; j < size; j++) {
        const double terms = isfinite(sizes[j]) ? sizes[j] : (double)INFINITY;
        const double error = fabs(values[j] - exact[j]) * (double)(eps >= DBL_EPSILON);
        const double ratio = error / (eps * (inherited[j] + terms) + DBL_MIN);
        const int known = isfinite(inherited[j]);
        unsure |= !isfinite(inherited[j] + terms);
        if (known)
            worst = maximum(worst, isfinite(terms) ? ratio : (double)INFINITY);
        if (j >= count)
            continue;
        const double grown = known ? terms / with_neighbours(inherited, j, count) : 0.0;
        growth = grown > growth || growth != growth ? grown : growth;
        const double allowed = (vanishes ? largest : with_neighbours(exact, j, count)) * fewest;
        const double bound = maximum(allowed, SENSITIVITIES * eps * inherited[j]);
        if (eps * inherited[j] <= allowed && allowed > 0.0)
            by_rounding |= eps * terms > bound, by_error |= error > bound;
    }
    double *out = call->data[7];
    out[0] = worst, out[1] = growth, out[2] = by_rounding || by_error;
    out[3] = unsure || (by_error && !by_rounding);
    return DONE;
}
