/* All the roots of a series in nested form, by the Ehrlich-Aberth iteration. The kernel is
 * `aberth`, at the end of the file.
 *
 * roots.py has the NumPy version. It describes the method, and explains the constants below,
 * which have the same names there. This version differs in three ways. It uses each new
 * approximation within the same sweep, it has shortcuts for degrees 1 and 2, and it mostly uses
 * |re| + |im| in place of the modulus. */

#include "complex_values.h"

#define MAX_RADIUS_OVER_GAP 1e-3
#define MAX_NOISE_ULPS 256.0
#define MAX_SWEEPS 200
#define SWEEPS_PER_ROTATION 8
#define NEGLIGIBLE_RESIDUAL_FACTOR 8
#define MAX_IMAGINARY_ULPS 16
#define MAX_CONJUGATE_RADII 8

#define EPS DBL_EPSILON
#define TWO_PI 6.283185307179586

/* Coefficients whose binary exponents differ by at most this much can be scaled together, and
 * then multiplied in plain doubles without overflow or underflow. */
#define MAX_EXPONENT_SPREAD 400

/* The state of the iteration for one polynomial. Scratch memory consists of doubles, so indices
 * and flags are stored as doubles too. */
typedef struct {
    NestedSeries series;
    double *re, *im;      /* the approximations to the roots */
    double *radius;       /* an estimate of the error of each approximation */
    double *last_step;    /* the length of the previous Newton correction of each */
    double *logs, *hull;  /* workspace for the starting points */
    double *active;       /* the indices of the roots that are still being iterated */
    double *unresolved;   /* 1 for each root that is not yet separated from its neighbours */
    /* An estimate of the norm of the Jacobi matrix of the recurrence. After the starting points
     * have been chosen, it is set to 0 unless the recurrence has three terms. */
    double jacobi_norm;
} RootSearch;

/* The number of arrays in a RootSearch, including those of its series. */
#define SEARCH_ARRAYS 17

typedef struct {
    double re, im;
} Complex;

/* Return a / b. The divisor is scaled first, so that its squared modulus stays in range. */
static Complex
complex_divide(Complex a, Complex b)
{
    const double scale = power_of_two(-exponent_of(fabs(b.re) + fabs(b.im)));
    b.re *= scale, b.im *= scale;
    const double factor = 1 / (b.re * b.re + b.im * b.im);
    return (Complex){(a.re * b.re + a.im * b.im) * factor * scale,
                     (a.im * b.re - a.re * b.im) * factor * scale};
}

static double
norm1(double re, double im)
{
    return fabs(re) + fabs(im);
}

/* Return a power of two close to |re + i im|, or 1 if that is zero. Corrections to a root are
 * computed in this unit, so that very large and very small roots stay in range. */
static double
scale_of_point(double re, double im)
{
    return re != 0.0 || im != 0.0 ? power_of_two(exponent_of(norm1(re, im))) : 1.0;
}

/* Divide out the linear factors that zero coefficients reveal, and fill in `series` with the
 * quotient. Write the real parts of their roots to roots[0], roots[2], ..., and return how many
 * there are. `_deflate_exact_roots` in roots.py gives the rules.
 *
 * The coefficients are c + i c_im, of degree `last`, and must not all be zero. `c_im` is NULL
 * if they are real. The caller has set the slope, the flag and the pointers of `series`. */
static ptrdiff_t
deflate_exact_roots(NestedSeries *series, const double *c, const double *c_im, const double *rows,
                    ptrdiff_t last, double *roots)
{
#define IS_ZERO(j) (c[j] == 0.0 && (!c_im || c_im[j] == 0.0))
    ptrdiff_t found = 0, n = -1;
    int64_t highest = NO_EXPONENT, lowest = -NO_EXPONENT;
    for (; IS_ZERO(last); last--)
        if (series->slope != 0.0)
            roots[2 * found++] = -rows[last * COLUMNS + OFFSET] / series->slope;
    for (ptrdiff_t j = 0; j <= last; j++) {
        const double *row = rows + j * COLUMNS;
        if (IS_ZERO(j)
            && (series->is_lagrange || (n < 0 && (j + 1 == last || row[COLUMNS + RATIO] == 0)))) {
            roots[2 * found++] = row[CENTRE];
            continue;
        }
        const double im = c_im ? c_im[j] : 0.0;
        const int64_t shift = exponent_of(MAX_OF(fabs(c[j]), fabs(im)));
        const double weight = row[WEIGHT], scale = power_of_two(-shift);
        n++;
        series->inverse[n] = row[INVERSE];
        series->centre[n] = row[CENTRE];
        series->ratio[n] = n && j < last ? row[RATIO] : 0.0;
        series->offset[n] = row[OFFSET];
        series->re[n] = c[j] * scale * weight;
        series->im[n] = im * scale * weight;
        series->exponent[n] = IS_ZERO(j) ? NO_EXPONENT : shift + as_exponent(row[EXPONENT]);
        if (!IS_ZERO(j)) {
            highest = MAX_OF(highest, series->exponent[n]);
            lowest = MIN_OF(lowest, series->exponent[n]);
        }
    }
    series->n = n;
    if (series->slope != 0.0 || highest - lowest > MAX_EXPONENT_SPREAD)
        series->plain_re = NULL;
    for (ptrdiff_t j = 0; series->plain_re && j <= n; j++) {
        const double scale = power_of_two(series->exponent[j] - highest);
        series->plain_re[j] = series->re[j] * scale;
        series->plain_im[j] = series->im[j] * scale;
    }
    return found;
}

/* Return whether |p(x)| is at most ulps * EPS times the sum of the absolute values of its terms,
 * for a real x. */
static int
vanishes_at(const NestedSeries *series, double x, double ulps, int use_dd)
{
    double re[POINTS], im[POINTS] = {0}, z_scale[POINTS];
    BlockValues values;
    FOR_LANES(POINTS) re[l] = x, z_scale[l] = scale_of_point(x, 0);
    evaluate_series(series, re, im, z_scale, use_dd, &values);
    return norm1(values.re[0], values.im[0]) <= ulps * EPS * values.size[0];
}

/* Choose the starting points for degree 1 or 2 by solving the equation directly. Return 0 if
 * that fails, as it does if the coefficients are complex or differ too much in magnitude. */
static int
start_by_formula(RootSearch *search)
{
    const NestedSeries *series = &search->series;
    const int64_t highest =
        MAX_OF(series->exponent[0], MAX_OF(series->exponent[1], series->exponent[series->n]));
    /* The monomial coefficients of phi_j, of phi_{j-1} and of the sum. */
    double phi[3] = {1, 0, 0}, older[3] = {0}, p[3] = {0};
    for (ptrdiff_t j = 0; j <= series->n; j++) {
        const double weight = series->re[j] * power_of_two(series->exponent[j] - highest);
        if (series->im[j] != 0.0
            || (series->re[j] != 0.0 && highest - series->exponent[j] > MAX_EXPONENT_SPREAD))
            return 0;
        for (int k = 2; k >= 0; k--)
            p[k] = p[k] * series->offset[j] + (k ? series->slope * p[k - 1] : 0) + weight * phi[k];
        for (int k = 2; k >= 0; k--) {
            const double next =
                ((k ? phi[k - 1] : 0) - series->centre[j] * phi[k]) * series->inverse[j]
                - series->ratio[j] * older[k];
            older[k] = phi[k], phi[k] = next;
        }
    }
    /* Real roots are p[0] / q and q / p[2], which avoids cancellation. */
    const double discriminant = p[1] * p[1] - 4 * p[2] * p[0], radical = sqrt(fabs(discriminant));
    const double q = -(p[1] + copysign(radical, p[1])) / 2;
    if (series->slope != 0.0 && p[2] == 0.0) {
        /* The actual degree may be lower than n. Each missing root is at infinity. */
        search->re[0] = p[1] != 0.0 ? -p[0] / p[1] : HUGE_VAL, search->re[1] = HUGE_VAL;
        return 1;
    }
    if (series->n == 1)
        search->re[0] = -p[0] / p[1];
    else if (discriminant >= 0)
        search->re[0] = p[0] / q, search->re[1] = q / p[2];
    else {
        search->re[0] = search->re[1] = -p[1] / (2 * p[2]);
        search->im[0] = radical / (2 * p[2]), search->im[1] = -search->im[0];
    }
    /* Equal starting points would not repel each other, and would be treated as a simple root.
     * Separate them, unless they are an exact double root. */
    const double nudge = sqrt(EPS) * (fabs(search->re[0]) + fabs(series->centre[0]));
    if (series->n == 2 && search->re[0] == search->re[1] && search->im[0] == 0.0
        && !vanishes_at(series, search->re[0], 0.0, 1))
        search->im[0] = nudge, search->im[1] = -nudge, search->re[0] += nudge;
    return isfinite(search->re[0] + search->re[1] + search->im[0]);
}

static int
compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Put one starting point in each gap between the nodes of a Lagrange basis, alternately above
 * and below the real axis. */
static void
start_between_nodes(RootSearch *search)
{
    const size_t count = (size_t)search->series.n + 1;
    double *nodes = memcpy(search->logs, search->series.centre, count * sizeof(double));
    qsort(nodes, count, sizeof(double), compare_doubles);
    for (ptrdiff_t j = 0; j < search->series.n; j++) {
        const double gap = nodes[j + 1] - nodes[j];
        search->re[j] = nodes[j] + 0.45 * gap, search->im[j] = (j & 1 ? -0.4 : 0.5) * gap;
    }
}

/* Spread the starting points from, ..., to - 1 around the ellipse centre + w + rho**2 / w, where
 * |w| = r. Its foci are centre - 2 rho and centre + 2 rho. The constants 0.23 and 0.7 are
 * arbitrary, and only break symmetries. */
static void
start_on_ellipse(RootSearch *search, ptrdiff_t from, ptrdiff_t to, double r, double centre,
                 double rho)
{
    const double count = (double)(to - from), inner = r > 0.0 ? rho / r * rho : 0.0;
    for (ptrdiff_t j = from; j < to; j++) {
        const double angle = TWO_PI * ((double)(j - from) + 0.23) / count + (double)from * 0.7;
        Complex z = {centre + (r + inner) * cos(angle), (r - inner) * sin(angle)};
        if (!isfinite(r))
            z = (Complex){HUGE_VAL, 0};
        search->re[j] = z.re, search->im[j] = z.im;
    }
}

/* Spread the starting points from, ..., to - 1 around the circle |u| = r, where
 * u = (t - centre) / (slope t + offset). The series must satisfy `is_bernstein_like`. */
static void
start_on_mapped_circle(RootSearch *search, ptrdiff_t from, ptrdiff_t to, double r)
{
    const double slope = search->series.slope, centre = search->series.centre[0];
    const double offset = search->series.offset[1];
    start_on_ellipse(search, from, to, r, 0.0, 0.0);
    for (ptrdiff_t j = from; j < to; j++) {
        const Complex u = {search->re[j], search->im[j]};
        const Complex t = isfinite(r)
                              ? complex_divide((Complex){centre + offset * u.re, offset * u.im},
                                               (Complex){1 - slope * u.re, -slope * u.im})
                              : (Complex){-offset / slope, 0};
        search->re[j] = t.re, search->im[j] = t.im;
    }
}

/* Return whether basis function j is a multiple of (t - centre)**j (slope t + offset)**(n - j),
 * with the same centre and offset for every j. */
static int
is_bernstein_like(const NestedSeries *series)
{
    for (ptrdiff_t j = 1; j < series->n; j++)
        if (series->centre[j] != series->centre[0] || series->offset[j + 1] != series->offset[1]
            || series->ratio[j] != 0.0)
            return 0;
    return 1;
}

/* Return the magnitude of entry (j - 1, j) of the symmetrised Jacobi matrix, or 0 for j = 0. */
static double
off_diagonal(const NestedSeries *series, ptrdiff_t j)
{
    return j ? sqrt(fabs(series->ratio[j] / series->inverse[j] / series->inverse[j - 1])) : 0;
}

/* Put all the starting points on a thin ellipse around the zeros of the basis functions. This is
 * the fallback for a series with a non-zero slope and no special structure. */
static void
start_around_zeros(RootSearch *search)
{
    const NestedSeries *series = &search->series;
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (ptrdiff_t j = 0; j < series->n; j++) {
        const double zero = -series->offset[j + 1] / series->slope;
        const double margin = 2 * off_diagonal(series, j);
        low = MIN_OF(low, MIN_OF(zero, series->centre[j] - margin));
        high = MAX_OF(high, MAX_OF(zero, series->centre[j] + margin));
    }
    const double rho = (high - low) / 4;
    start_on_ellipse(search, 0, series->n, rho * (1 + 1 / (double)series->n), (low + high) / 2,
                     rho);
}

/* Choose the starting points from the Newton polygon of the coefficients, as
 * `_start_by_newton_polygon` in roots.py explains. The series must have slope 0 or satisfy
 * `is_bernstein_like`. */
static void
start_by_newton_polygon(RootSearch *search)
{
    const NestedSeries *series = &search->series;
    /* Find the upper convex hull of the points (j, logs[j]). logs[j] is log2 of the magnitude
     * that coefficient j would have if phi_j were monic. */
    double *logs = search->logs, *hull = search->hull, log_leading = 0.0;
    ptrdiff_t vertices = 0;
    for (ptrdiff_t j = 0; j <= series->n; log_leading += log2(fabs(series->inverse[j++]))) {
        if (series->exponent[j] == NO_EXPONENT)
            continue;
        logs[j] = log2(norm1(series->re[j], series->im[j])) + (double)series->exponent[j]
                  + log_leading;
        for (; vertices > 1; vertices--) {
            const ptrdiff_t a = (ptrdiff_t)hull[vertices - 2], b = (ptrdiff_t)hull[vertices - 1];
            if ((logs[b] - logs[a]) * (double)(j - a) > (logs[j] - logs[a]) * (double)(b - a))
                break;
        }
        hull[vertices++] = (double)j;
    }
    /* Each edge of the hull gives one ring of points. `mean` is the mean of the zeros of phi_j,
     * and `spread` is the sum of their squared deviations, divided by jacobi_norm**2. */
    double mean = 0.0, spread = 0.0;
    for (ptrdiff_t k = 0, j = 0; k < vertices; k++) {
        const ptrdiff_t from = j, to = (ptrdiff_t)hull[k];
        for (; j < to; j++) {
            const double deviation = (series->centre[j] - mean) / search->jacobi_norm;
            mean += (series->centre[j] - mean) / (double)(j + 1);
            spread += deviation * (series->centre[j] - mean) / search->jacobi_norm;
            if (j)
                spread += 2 * fabs(series->ratio[j] / (series->inverse[j] * search->jacobi_norm)
                                   / (series->inverse[j - 1] * search->jacobi_norm));
        }
        if (to == from)
            continue;
        const double rho = search->jacobi_norm * sqrt(spread / (2 * (double)to));
        const double r = k ? exp2((logs[from] - logs[to]) / (double)(to - from)) : 0.0;
        /* A ring that is too small for an ellipse is merged with the rings inside it. */
        const double min_r = rho * (1 + 1 / (double)to);
        if (series->slope != 0.0)
            start_on_mapped_circle(search, from, to, r);
        else
            start_on_ellipse(search, r < min_r ? 0 : from, to, MAX_OF(r, min_r), mean, rho);
    }
}

/* For each of POINTS points z, sum z_scale / (z - z_j) over the n approximations z_j = re + i im,
 * leaving out any that equal z. `out` has shape (3, POINTS). Its rows are the real and imaginary
 * parts of that sum, and the sum of the squared moduli of its terms. */
VECTORISED static void
repulsion_sums(ptrdiff_t n, const double *re, const double *im, const double *z_re,
               const double *z_im, const double *z_scale, double *restrict out)
{
    double sum_re[POINTS] = {0}, sum_im[POINTS] = {0}, squares[POINTS] = {0}, inverse[POINTS];
    FOR_LANES(POINTS) inverse[l] = 1 / z_scale[l];
    for (ptrdiff_t j = 0; j < n; j++) {
        NOT_UNROLLED
        FOR_LANES(POINTS) {
            const double x = (z_re[l] - re[j]) * inverse[l], y = (z_im[l] - im[j]) * inverse[l];
            const double square = x * x + y * y, factor = 1 / square;
            const int is_included = (square > DBL_MIN) & (square < DBL_MAX);
            sum_re[l] += is_included ? x * factor : 0.0;
            sum_im[l] -= is_included ? y * factor : 0.0;
            squares[l] += is_included ? factor : 0.0;
        }
    }
    FOR_LANES(POINTS) {
        out[l] = sum_re[l];
        out[POINTS + l] = sum_im[l];
        out[2 * POINTS + l] = squares[l];
    }
}

/* Apply one Aberth correction to root i, and update its error estimate. Lane l of `values` and
 * `sums` has the results of `evaluate_series` and `repulsion_sums` at that root.
 * Return whether the root needs no more steps, because it has converged or is not finite. */
static int
aberth_step(RootSearch *search, ptrdiff_t i, int l, const BlockValues *values, const double *sums,
            double z_scale, ptrdiff_t sweep, int use_dd)
{
    const Complex p = {values->re[l], values->im[l]};
    const Complex deriv = {values->deriv_re[l], values->deriv_im[l]};
    const Complex repulsion = {sums[l], sums[POINTS + l]};
    /* This is roughly z_scale divided by the distance to the nearest other root. */
    const double inverse_gap = sqrt(sums[2 * POINTS + l]), residual = norm1(p.re, p.im);
    /* `noise` estimates the rounding error in p. */
    const double noise = MIN_OF(2 + (double)sweep / 2, MAX_NOISE_ULPS)
                         * (use_dd ? EPS * EPS : EPS) * values->size[l];
    /* An error in p moves the root by that error times `sensitivity`. */
    const double sensitivity = z_scale / norm1(deriv.re, deriv.im);
    const double newton_step = residual * sensitivity;
    const double ulp = EPS * norm1(search->re[i], search->im[i]);
    const int stalled = newton_step <= MAX_NOISE_ULPS * EPS * search->jacobi_norm
                        && newton_step > search->last_step[i];
    const int converged =
        residual <= noise || newton_step <= 2 * ulp || newton_step < DBL_MIN || stalled;
    Complex step =
        complex_divide(p, (Complex){deriv.re - (p.re * repulsion.re - p.im * repulsion.im),
                                    deriv.im - (p.re * repulsion.im + p.im * repulsion.re)});
    search->last_step[i] = newton_step;
    search->radius[i] = 4 * ((noise + residual) * sensitivity + ulp);
    const int is_double_root =
        inverse_gap == 0.0 && search->series.n == 2 && search->re[0] == search->re[1];
    search->unresolved[i] =
        is_double_root || !(search->radius[i] * inverse_gap <= MAX_RADIUS_OVER_GAP * z_scale);
    /* A final step improves a simple root, but could throw a root out of a cluster. */
    if (converged
        && (search->unresolved[i] != 0.0 || residual <= noise / NEGLIGIBLE_RESIDUAL_FACTOR
            || !isfinite(step.re + step.im)))
        return 1;
    if (!isfinite(step.re + step.im))
        /* The correction is undefined here, so move in an arbitrary direction. */
        step = (Complex){0.3 * cos((double)(i + sweep)), 0.3 * sin((double)(i + sweep))};
    else if (sweep % SWEEPS_PER_ROTATION == 3 && !converged) {
        const double rotation = 0.2 * cos((double)i);
        step = (Complex){step.re - rotation * step.im, step.im + rotation * step.re};
    }
    search->re[i] -= z_scale * step.re, search->im[i] -= z_scale * step.im;
    return converged || !isfinite(search->re[i] + search->im[i]);
}

/* Run the iteration on the unresolved roots. Return the number that did not converge, whose
 * indices are left at the start of search->active, or FAILED. */
static ptrdiff_t
iterate(Call *call, RootSearch *search, int use_dd)
{
    const ptrdiff_t n = search->series.n;
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < n; i++)
        if (search->unresolved[i] != 0.0 && isfinite(search->re[i]))
            search->active[count++] = (double)i, search->last_step[i] = HUGE_VAL;
    for (ptrdiff_t sweep = 0; count && sweep < MAX_SWEEPS + 2 * n; sweep++) {
        ptrdiff_t remaining = 0;
        for (ptrdiff_t done = 0; done < count; done += POINTS) {
            const ptrdiff_t used = MIN_OF(POINTS, count - done);
            double re[POINTS], im[POINTS], z_scale[POINTS], sums[3 * POINTS];
            BlockValues values;
            if (record_work(call, (use_dd ? 100.0 : 20.0) * (double)(n * POINTS)))
                return FAILED;
            FOR_LANES(POINTS) {
                const ptrdiff_t i = (ptrdiff_t)search->active[done + MIN_OF(l, used - 1)];
                re[l] = search->re[i], im[l] = search->im[i];
                z_scale[l] = scale_of_point(re[l], im[l]);
            }
            evaluate_series(&search->series, re, im, z_scale, use_dd, &values);
            repulsion_sums(n, search->re, search->im, re, im, z_scale, sums);
            for (int l = 0; l < used; l++) {
                const ptrdiff_t i = (ptrdiff_t)search->active[done + l];
                if (!aberth_step(search, i, l, &values, sums, z_scale[l], sweep, use_dd))
                    search->active[remaining++] = (double)i;
            }
        }
        count = remaining;
    }
    return count;
}

/* For real coefficients, make nearly real roots exactly real, and nearly conjugate pairs exactly
 * conjugate. Return DONE or FAILED. */
static int
enforce_conjugate_symmetry(Call *call, RootSearch *search)
{
    double *re = search->re, *im = search->im, *radius = search->radius;
    const ptrdiff_t n = search->series.n;
    /* The radius of an unresolved root can be far too large, so such a root needs a second test. */
    for (ptrdiff_t i = 0; i < n; i++)
        if (im[i] != 0.0 && !(fabs(im[i]) > radius[i])
            && (search->unresolved[i] == 0.0
                || fabs(im[i]) <= MAX_IMAGINARY_ULPS * EPS * fabs(re[i])
                || vanishes_at(&search->series, re[i], MAX_NOISE_ULPS, 0)))
            im[i] = 0.0;
    /* Match each root above the axis with the unpaired root that is nearest to its conjugate. */
    double *paired = memset(search->active, 0, (size_t)n * sizeof(double));
    for (ptrdiff_t i = 0; i < n; i++) {
        ptrdiff_t partner = -1;
        double nearest = HUGE_VAL;
        if (record_work(call, (double)n))
            return FAILED;
        for (ptrdiff_t j = 0; im[i] > 0 && j < n; j++) {
            const double distance = norm1(re[i] - re[j], im[i] + im[j]);
            if (distance < nearest && im[j] < 0 && paired[j] == 0.0)
                nearest = distance, partner = j;
        }
        const double slack = MAX_NOISE_ULPS * EPS * search->jacobi_norm;
        if (partner >= 0
            && !(nearest > MAX_CONJUGATE_RADII * (radius[i] + radius[partner]) + slack))
            re[partner] = re[i], im[partner] = -im[i], paired[partner] = 1.0;
    }
    return DONE;
}

/* Find all the roots of a series of degree n, in the variable t of its nested form.
 *
 *   parts        (1, n + 1)    real coefficients, or
 *                (2, n + 1)    the real and imaginary parts of complex coefficients
 *   rows         (n + 1, 6)    the high parts of the form
 *   slope        scalar
 *   is_lagrange  scalar        non-zero for a Lagrange basis, with the centres as its nodes
 *   out          (2 n + 1,)    the real and imaginary part of each root in turn, and then a
 *                              number that is non-zero if any root did not converge
 *
 * The roots are unsorted. A real part of NaN marks a root that does not exist, because the slope
 * and the last coefficient are zero, or because the series is zero or not finite. */
static int
aberth(Call *call)
{
    const ptrdiff_t size = call->size[1] / COLUMNS;
    const double *c = call->data[0], *c_im = call->size[0] == size ? NULL : c + size;
    if (size < 1 || call->size[0] != (c_im ? 2 : 1) * size || call->size[2] != 1
        || call->size[3] != 1 || call->size[4] != 2 * size - 1)
        return BAD_SIZES;
    double *work[SEARCH_ARRAYS], *out = call->data[4], *failures = out + 2 * size - 2;
    double largest = 0.0;
    /* The arrays are packed without padding. Otherwise a batch of quadratics would spend most of
     * its time zeroing the padding. */
    if (get_scratch(call, 1, SEARCH_ARRAYS * size, work))
        return FAILED;
    for (int k = 1; k < SEARCH_ARRAYS; k++)
        work[k] = work[k - 1] + size;
    for (ptrdiff_t j = 0; j < size - 1; j++)
        out[2 * j] = (double)NAN, out[2 * j + 1] = 0.0;
    *failures = 0.0;
    for (ptrdiff_t j = 0; j < call->size[0]; j++)
        largest = MAX_OF(fabs(c[j]), largest);
    if (largest == 0.0 || !all_finite(c, call->size[0]))
        return DONE;

    RootSearch search = {
        .series = {.n = 0, .slope = call->data[2][0], .inverse = work[0], .centre = work[1],
                   .ratio = work[2], .offset = work[3], .re = work[4], .im = work[5],
                   .exponent = (int64_t *)work[6], .plain_re = work[7], .plain_im = work[8],
                   .is_lagrange = call->data[3][0] != 0.0},
        .re = work[9], .im = work[10], .radius = work[11], .last_step = work[12],
        .logs = work[13], .hull = work[14], .active = work[15], .unresolved = work[16],
        .jacobi_norm = DBL_MIN};
    NestedSeries *series = &search.series;
    out += 2 * deflate_exact_roots(series, c, c_im, call->data[1], size - 1, out);
    const ptrdiff_t n = series->n;
    int has_three_terms = 0;
    for (ptrdiff_t j = 0; j < n; j++) {
        const double coupling = off_diagonal(series, j);
        search.jacobi_norm = MAX_OF(search.jacobi_norm, fabs(series->centre[j]) + 2 * coupling);
        search.unresolved[j] = 1.0;
        has_three_terms |= coupling != 0.0;
    }
    if (n < 1)
        return DONE;

    if (n > 2 || !start_by_formula(&search)) {
        search.im[0] = search.im[1] = 0.0;
        if (series->is_lagrange)
            start_between_nodes(&search);
        else if (series->slope == 0.0 || is_bernstein_like(series))
            start_by_newton_polygon(&search);
        else
            start_around_zeros(&search);
    }
    if (!has_three_terms)
        search.jacobi_norm = 0.0;

    /* Iterate in doubles, and then in double-doubles on any roots that are still unresolved. */
    ptrdiff_t failed = iterate(call, &search, 0);
    /* Two roots that are far apart are not a cluster, however uncertain one of them is. */
    if (n == 2
        && fabs(search.re[0] - search.re[1]) > MAX_OF(fabs(search.re[0]), fabs(search.re[1])) / 2
        && MIN_OF(search.unresolved[0], search.unresolved[1]) == 0.0)
        search.unresolved[0] = search.unresolved[1] = 0.0;
    if (failed > 0)
        for (ptrdiff_t k = 0; k < failed; k++)
            search.unresolved[(ptrdiff_t)search.active[k]] = 1.0;
    if (failed < 0 || (failed = iterate(call, &search, 1)) < 0
        || (!c_im && enforce_conjugate_symmetry(call, &search)))
        return FAILED;

    ptrdiff_t smallest = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        out[2 * i] = search.re[i], out[2 * i + 1] = search.im[i];
        failed += isnan(search.re[i] + search.im[i]) != 0;
        if (norm1(search.re[i], search.im[i]) < norm1(search.re[smallest], search.im[smallest]))
            smallest = i;
    }
    /* Make the smallest root exactly 0 if it is within its error of 0 and p(0) is exactly 0. */
    if (norm1(out[2 * smallest], out[2 * smallest + 1])
            <= search.radius[smallest] + EPS * search.jacobi_norm
        && vanishes_at(series, 0.0, 0.0, 0))
        out[2 * smallest] = out[2 * smallest + 1] = 0.0;
    *failures = (double)failed;
    return DONE;
}
