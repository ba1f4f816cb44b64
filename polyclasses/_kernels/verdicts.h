/* The kernels of verdicts.py. */

#include "nested.h"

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

/* The settings are the arguments from `at` on, and the output follows them. */
static int
judge(Call *call, int at, ptrdiff_t size, const double *exact, const double *inherited,
      const double *values, const double *sizes)
{
    const ptrdiff_t count = whole(call, at + 2, 1, size), note_zeros = whole(call, at + 3, 0, 1);
    if (call->size[at] != 1 || call->size[at + 1] != 1 || count < 1 || note_zeros < 0
        || call->size[at + 4] != 4)
        return MISFIT;
    const double eps = call->data[at][0], fewest = call->data[at + 1][0];
    double worst = 0.0, growth = (double)NAN, largest = 0.0;
    int vanishes = 0, unsure = 0, by_rounding = 0, by_error = 0;
    for (ptrdiff_t j = 0; j < size; j++) {
        vanishes |= j >= count && inherited[j] == 0.0 && note_zeros;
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
    double *out = call->data[at + 4];
    out[0] = worst, out[1] = growth, out[2] = by_rounding || by_error;
    out[3] = unsure || (by_error && !by_rounding);
    return DONE;
}

static int
verdict(Call *call)
{
    const ptrdiff_t size = call->size[0];
    if (call->size[1] != size || call->size[2] != size || call->size[3] != size)
        return MISFIT;
    return judge(call, 4, size, call->data[0], call->data[1], call->data[2], call->data[3]);
}

static int
comparison(Call *call)
{
    const double *x = call->data[8];
    const ptrdiff_t size = call->size[8];
    double *work[3];
    if (!fits_form(call, 0) || !fits_form(call, 4))
        return MISFIT;
    if (scratch(call, 3, GREATER(GREATER(call->size[0], call->size[4]), 3 * size), work)
        || estimates(call, 0, x, size, work[0], work[1])
        || estimates(call, 4, x, size, work[0], work[2]))
        return FAILED;
    return judge(call, 9, size, work[1], work[1] + size, work[2], work[2] + size);
}
