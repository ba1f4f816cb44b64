/* The kernel of roots.py, which has the reasons for the steps and constants that
 * the two share. */

#include "complex_values.h"

#define EPS DBL_EPSILON
#define TURN 6.283185307179586
#define BLURRED 1e-3
#define MOST_ULPS 256.0
#define SWEEPS 200
#define TWIST_EVERY 8
#define POLISHED 8
#define REAL_ULPS 16
#define PAIRED_RADII 8

/* Coefficients within this many binades of each other can be multiplied in doubles. */
#define LIKE_SIZES 400
#define SEARCH_ARRAYS 17

typedef struct {
    Form form;
    /* For each root: where it is, how well that is known, and its last Newton step */
    double *re, *im, *radius, *last_step;
    double *logs, *hull, *active, *unsettled;
    double scale;
} Search;

typedef struct {
    double re, im;
} Point;

static Point
quotient(Point a, Point b)
{
    const double unit = power_of_two(-exponent_of(fabs(b.re) + fabs(b.im)));
    b.re *= unit, b.im *= unit;
    const double factor = 1 / (b.re * b.re + b.im * b.im);
    return (Point){(a.re * b.re + a.im * b.im) * factor * unit,
                   (a.im * b.re - a.re * b.im) * factor * unit};
}

static double
norm(double re, double im)
{
    return fabs(re) + fabs(im);
}

static double
unit_at(double re, double im)
{
    return re != 0.0 || im != 0.0 ? power_of_two(exponent_of(norm(re, im))) : 1.0;
}

/* Fills in the form, less the factors that the coefficients show. Gives the number
 * of those, and writes their roots. */
static ptrdiff_t
take_exact_roots(Form *form, const double *c, const double *c_im, const double *rows,
                 ptrdiff_t last, double *roots)
{
#define IS_ZERO(j) (c[j] == 0.0 && (!c_im || c_im[j] == 0.0))
    ptrdiff_t found = 0, n = -1;
    int64_t highest = NO_EXPONENT, lowest = -NO_EXPONENT;
    for (; IS_ZERO(last); last--)
        if (form->nu != 0.0)
            roots[2 * found++] = -rows[last * COLUMNS + OFFSET] / form->nu;
    for (ptrdiff_t j = 0; j <= last; j++) {
        const double *row = rows + j * COLUMNS;
        if (IS_ZERO(j) && (form->is_lagrange || (n < 0 && (j + 1 == last || row[COLUMNS + RATIO] == 0)))) {
            roots[2 * found++] = row[CENTRE];
            continue;
        }
        const double im = c_im ? c_im[j] : 0.0;
        const int64_t shift = exponent_of(GREATER(fabs(c[j]), fabs(im)));
        const double weight = row[WEIGHT], unit = power_of_two(-shift);
        n++;
        form->inverse[n] = row[INVERSE], form->centre[n] = row[CENTRE];
        form->ratio[n] = n && j < last ? row[RATIO] : 0.0, form->offset[n] = row[OFFSET];
        form->re[n] = c[j] * unit * weight, form->im[n] = im * unit * weight;
        form->level[n] = IS_ZERO(j) ? NO_EXPONENT : shift + as_exponent(row[EXPONENT]);
        if (!IS_ZERO(j))
            highest = GREATER(highest, form->level[n]), lowest = LESSER(lowest, form->level[n]);
    }
    form->n = n;
    if (form->nu != 0.0 || highest - lowest > LIKE_SIZES)
        form->plain_re = NULL;
    for (ptrdiff_t j = 0; form->plain_re && j <= n; j++) {
        const double unit = power_of_two(form->level[j] - highest);
        form->plain_re[j] = form->re[j] * unit, form->plain_im[j] = form->im[j] * unit;
    }
    return found;
}

/* Whether the form is down to its rounding at a real point. */
static int
vanishes_at(const Form *form, double x, double ulps, int wide)
{
    double re[POINTS], im[POINTS] = {0}, unit[POINTS];
    Values at;
    EACH_POINT re[l] = x, unit[l] = unit_at(x, 0);
    evaluate_form(form, re, im, unit, wide, &at);
    return norm(at.re[0], at.im[0]) <= ulps * EPS * at.size[0];
}

/* The formula for degree 1 or 2, if the coefficients are real and of like sizes. */
static int
start_by_formula(Search *search)
{
    const Form *form = &search->form;
    const int64_t top = GREATER(form->level[0], GREATER(form->level[1], form->level[form->n]));
    /* The form in powers of z, for real coefficients */
    double phi[3] = {1, 0, 0}, older[3] = {0}, p[3] = {0};
    for (ptrdiff_t j = 0; j <= form->n; j++) {
        const double weight = form->re[j] * power_of_two(form->level[j] - top);
        if (form->im[j] != 0.0 || (form->re[j] != 0.0 && top - form->level[j] > LIKE_SIZES))
            return 0;
        for (int k = 2; k >= 0; k--)
            p[k] = p[k] * form->offset[j] + (k ? form->nu * p[k - 1] : 0) + weight * phi[k];
        for (int k = 2; k >= 0; k--) {
            const double next = ((k ? phi[k - 1] : 0) - form->centre[j] * phi[k]) * form->inverse[j]
                                - form->ratio[j] * older[k];
            older[k] = phi[k], phi[k] = next;
        }
    }
    const double square = p[1] * p[1] - 4 * p[2] * p[0], root = sqrt(fabs(square));
    const double half = -(p[1] + copysign(root, p[1])) / 2;
    if (form->nu != 0.0 && p[2] == 0.0) {
        /* The true degree may be lower, which puts a root at infinity. */
        search->re[0] = p[1] != 0.0 ? -p[0] / p[1] : HUGE_VAL, search->re[1] = HUGE_VAL;
        return 1;
    }
    if (form->n == 1)
        search->re[0] = -p[0] / p[1];
    else if (square >= 0)
        search->re[0] = p[0] / half, search->re[1] = half / p[2];
    else {
        search->re[0] = search->re[1] = -p[1] / (2 * p[2]);
        search->im[0] = root / (2 * p[2]), search->im[1] = -search->im[0];
    }
    /* Equal guesses would not repel each other, and so would seem to be a simple root. */
    const double slack = sqrt(EPS) * (fabs(search->re[0]) + fabs(form->centre[0]));
    if (form->n == 2 && search->re[0] == search->re[1] && search->im[0] == 0.0
        && !vanishes_at(form, search->re[0], 0.0, 1))
        search->im[0] = slack, search->im[1] = -slack, search->re[0] += slack;
    return isfinite(search->re[0] + search->re[1] + search->im[0]);
}

static int
ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void
start_in_gaps(Search *search)
{
    const size_t count = (size_t)search->form.n + 1;
    double *nodes = memcpy(search->logs, search->form.centre, count * sizeof(double));
    qsort(nodes, count, sizeof(double), ascending);
    for (ptrdiff_t j = 0; j < search->form.n; j++) {
        const double gap = nodes[j + 1] - nodes[j];
        search->re[j] = nodes[j] + 0.45 * gap, search->im[j] = (j & 1 ? -0.4 : 0.5) * gap;
    }
}

/* The roots from `from` to `to`, on the ellipse centre + w + rho**2 / w with |w| = r. */
static void
start_on_ellipse(Search *search, ptrdiff_t from, ptrdiff_t to, double r, double centre, double rho)
{
    const double count = (double)(to - from), inner = r > 0.0 ? rho / r * rho : 0.0;
    for (ptrdiff_t j = from; j < to; j++) {
        const double angle = TURN * ((double)(j - from) + 0.23) / count + (double)from * 0.7;
        Point z = {centre + (r + inner) * cos(angle), (r - inner) * sin(angle)};
        if (!isfinite(r))
            z = (Point){HUGE_VAL, 0};
        search->re[j] = z.re, search->im[j] = z.im;
    }
}

/* The same on the circle |u| = r, where u = (t - centre) / (slope t + offset). */
static void
start_on_mapped_circle(Search *search, ptrdiff_t from, ptrdiff_t to, double r)
{
    const double slope = search->form.nu, centre = search->form.centre[0];
    const double offset = search->form.offset[1];
    start_on_ellipse(search, from, to, r, 0.0, 0.0);
    for (ptrdiff_t j = from; j < to; j++) {
        const Point u = {search->re[j], search->im[j]};
        const Point t = isfinite(r) ? quotient((Point){centre + offset * u.re, offset * u.im},
                                               (Point){1 - slope * u.re, -slope * u.im})
                                    : (Point){-offset / slope, 0};
        search->re[j] = t.re, search->im[j] = t.im;
    }
}

static int
is_bernstein_like(const Form *form)
{
    for (ptrdiff_t j = 1; j < form->n; j++)
        if (form->centre[j] != form->centre[0] || form->offset[j + 1] != form->offset[1]
            || form->ratio[j] != 0.0)
            return 0;
    return 1;
}

static double
off_diagonal(const Form *form, ptrdiff_t j)
{
    return j ? sqrt(fabs(form->ratio[j] / form->inverse[j] / form->inverse[j - 1])) : 0;
}

static void
start_around_zeros(Search *search)
{
    const Form *form = &search->form;
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (ptrdiff_t j = 0; j < form->n; j++) {
        const double zero = -form->offset[j + 1] / form->nu, margin = 2 * off_diagonal(form, j);
        low = LESSER(low, LESSER(zero, form->centre[j] - margin));
        high = GREATER(high, GREATER(zero, form->centre[j] + margin));
    }
    const double rho = (high - low) / 4;
    start_on_ellipse(search, 0, form->n, rho * (1 + 1 / (double)form->n), (low + high) / 2, rho);
}

static void
start_by_polygon(Search *search)
{
    const Form *form = &search->form;
    double *logs = search->logs, *hull = search->hull, leading = 0.0;
    ptrdiff_t corners = 0;
    for (ptrdiff_t j = 0; j <= form->n; leading += log2(fabs(form->inverse[j++]))) {
        if (form->level[j] == NO_EXPONENT)
            continue;
        logs[j] = log2(norm(form->re[j], form->im[j])) + (double)form->level[j] + leading;
        for (; corners > 1; corners--) {
            const ptrdiff_t a = (ptrdiff_t)hull[corners - 2], b = (ptrdiff_t)hull[corners - 1];
            if ((logs[b] - logs[a]) * (double)(j - a) > (logs[j] - logs[a]) * (double)(b - a))
                break;
        }
        hull[corners++] = (double)j;
    }
    double mean = 0.0, spread = 0.0;
    for (ptrdiff_t k = 0, j = 0; k < corners; k++) {
        const ptrdiff_t from = j, to = (ptrdiff_t)hull[k];
        for (; j < to; j++) {
            const double gap = (form->centre[j] - mean) / search->scale;
            mean += (form->centre[j] - mean) / (double)(j + 1);
            spread += gap * (form->centre[j] - mean) / search->scale;
            if (j)
                spread += 2 * fabs(form->ratio[j] / (form->inverse[j] * search->scale)
                                   / (form->inverse[j - 1] * search->scale));
        }
        if (to == from)
            continue;
        const double rho = search->scale * sqrt(spread / (2 * (double)to));
        const double r = k ? exp2((logs[from] - logs[to]) / (double)(to - from)) : 0.0;
        const double least = rho * (1 + 1 / (double)to);
        if (form->nu != 0.0)
            start_on_mapped_circle(search, from, to, r);
        else
            start_on_ellipse(search, r < least ? 0 : from, to, GREATER(r, least), mean, rho);
    }
}

/* The sums of 1 / (z - root) and of its squared modulus, in the unit of each z. */
VECTORISED static void
repulsion(ptrdiff_t n, const double *re, const double *im, const double *z_re, const double *z_im,
          const double *unit, double *restrict out)
{
    double sum_re[POINTS] = {0}, sum_im[POINTS] = {0}, crowd[POINTS] = {0}, inverse[POINTS];
    EACH_POINT inverse[l] = 1 / unit[l];
    for (ptrdiff_t j = 0; j < n; j++) {
        NOT_UNROLLED
        EACH_POINT {
            const double x = (z_re[l] - re[j]) * inverse[l], y = (z_im[l] - im[j]) * inverse[l];
            const double square = x * x + y * y, factor = 1 / square;
            const int counts = (square > DBL_MIN) & (square < DBL_MAX);
            sum_re[l] += counts ? x * factor : 0.0, sum_im[l] -= counts ? y * factor : 0.0;
            crowd[l] += counts ? factor : 0.0;
        }
    }
    EACH_POINT out[l] = sum_re[l], out[POINTS + l] = sum_im[l], out[2 * POINTS + l] = crowd[l];
}

/* One step for root i, from lane l. Returns whether the root is done. */
static int
advance(Search *search, ptrdiff_t i, int l, const Values *at, const double *sums, double unit,
        ptrdiff_t sweep, int wide)
{
    const Point p = {at->re[l], at->im[l]}, slope = {at->slope_re[l], at->slope_im[l]};
    const Point pull = {sums[l], sums[POINTS + l]};
    const double crowd = sqrt(sums[2 * POINTS + l]), residual = norm(p.re, p.im);
    const double noise = LESSER(2 + (double)sweep / 2, MOST_ULPS) * (wide ? EPS * EPS : EPS) * at->size[l];
    const double reach = unit / norm(slope.re, slope.im), newton = residual * reach;
    const double ulp = EPS * norm(search->re[i], search->im[i]);
    const int stalled = newton <= MOST_ULPS * EPS * search->scale && newton > search->last_step[i];
    const int done = residual <= noise || newton <= 2 * ulp || newton < DBL_MIN || stalled;
    Point step = quotient(p, (Point){slope.re - (p.re * pull.re - p.im * pull.im),
                                     slope.im - (p.re * pull.im + p.im * pull.re)});
    search->last_step[i] = newton;
    search->radius[i] = 4 * ((noise + residual) * reach + ulp);
    const int coincides = crowd == 0.0 && search->form.n == 2 && search->re[0] == search->re[1];
    search->unsettled[i] = coincides || !(search->radius[i] * crowd <= BLURRED * unit);
    if (done && (search->unsettled[i] != 0.0 || residual <= noise / POLISHED || !isfinite(step.re + step.im)))
        return 1;
    if (!isfinite(step.re + step.im))
        step = (Point){0.3 * cos((double)(i + sweep)), 0.3 * sin((double)(i + sweep))};
    else if (sweep % TWIST_EVERY == 3 && !done) {
        const double twist = 0.2 * cos((double)i);
        step = (Point){step.re - twist * step.im, step.im + twist * step.re};
    }
    search->re[i] -= unit * step.re, search->im[i] -= unit * step.im;
    return done || !isfinite(search->re[i] + search->im[i]);
}

/* Iterates on the unsettled roots. Returns how many did not converge, or FAILED. */
static ptrdiff_t
iterate(Call *call, Search *search, int wide)
{
    const ptrdiff_t n = search->form.n;
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < n; i++)
        if (search->unsettled[i] != 0.0 && isfinite(search->re[i]))
            search->active[count++] = (double)i, search->last_step[i] = HUGE_VAL;
    for (ptrdiff_t sweep = 0; count && sweep < SWEEPS + 2 * n; sweep++) {
        ptrdiff_t left = 0;
        for (ptrdiff_t done = 0; done < count; done += POINTS) {
            const ptrdiff_t used = LESSER(POINTS, count - done);
            double re[POINTS], im[POINTS], unit[POINTS], sums[3 * POINTS];
            Values values;
            if (pace(call, (wide ? 100.0 : 20.0) * (double)(n * POINTS)))
                return FAILED;
            EACH_POINT {
                const ptrdiff_t i = (ptrdiff_t)search->active[done + LESSER(l, used - 1)];
                re[l] = search->re[i], im[l] = search->im[i], unit[l] = unit_at(re[l], im[l]);
            }
            evaluate_form(&search->form, re, im, unit, wide, &values);
            repulsion(n, search->re, search->im, re, im, unit, sums);
            for (int l = 0; l < used; l++) {
                const ptrdiff_t i = (ptrdiff_t)search->active[done + l];
                if (!advance(search, i, l, &values, sums, unit[l], sweep, wide))
                    search->active[left++] = (double)i;
            }
        }
        count = left;
    }
    return count;
}

static int
make_symmetric(Call *call, Search *search)
{
    double *re = search->re, *im = search->im, *radius = search->radius;
    const ptrdiff_t n = search->form.n;
    for (ptrdiff_t i = 0; i < n; i++)
        if (im[i] != 0.0 && !(fabs(im[i]) > radius[i])
            && (search->unsettled[i] == 0.0 || fabs(im[i]) <= REAL_ULPS * EPS * fabs(re[i])
                || vanishes_at(&search->form, re[i], MOST_ULPS, 0)))
            im[i] = 0.0;
    double *paired = memset(search->active, 0, (size_t)n * sizeof(double));
    for (ptrdiff_t i = 0; i < n; i++) {
        ptrdiff_t partner = -1;
        double nearest = HUGE_VAL;
        if (pace(call, (double)n))
            return FAILED;
        for (ptrdiff_t j = 0; im[i] > 0 && j < n; j++) {
            const double distance = norm(re[i] - re[j], im[i] + im[j]);
            if (distance < nearest && im[j] < 0 && paired[j] == 0.0)
                nearest = distance, partner = j;
        }
        const double slack = MOST_ULPS * EPS * search->scale;
        if (partner >= 0 && !(nearest > PAIRED_RADII * (radius[i] + radius[partner]) + slack))
            re[partner] = re[i], im[partner] = -im[i], paired[partner] = 1.0;
    }
    return DONE;
}

static int
aberth(Call *call)
{
    const ptrdiff_t size = call->size[1] / COLUMNS;
    const double *c = call->data[0], *c_im = call->size[0] == size ? NULL : c + size;
    if (size < 1 || call->size[0] != (c_im ? 2 : 1) * size || call->size[2] != 1
        || call->size[3] != 1 || call->size[4] != 2 * size - 1)
        return MISFIT;
    double *w[SEARCH_ARRAYS], *out = call->data[4], *failures = out + 2 * size - 2, largest = 0.0;
    /* Side by side, since a batch of quadratics would spend its time on padding */
    if (scratch(call, 1, SEARCH_ARRAYS * size, w))
        return FAILED;
    for (int k = 1; k < SEARCH_ARRAYS; k++)
        w[k] = w[k - 1] + size;
    for (ptrdiff_t j = 0; j < size - 1; j++)
        out[2 * j] = (double)NAN, out[2 * j + 1] = 0.0;
    *failures = 0.0;
    for (ptrdiff_t j = 0; j < call->size[0]; j++)
        largest = GREATER(fabs(c[j]), largest);
    if (largest == 0.0 || !all_finite(c, call->size[0]))
        return DONE;
    Search search = {{0, call->data[2][0], w[0], w[1], w[2], w[3], w[4], w[5], (int64_t *)w[6],
                      w[7], w[8], call->data[3][0] != 0.0},
                     w[9], w[10], w[11], w[12], w[13], w[14], w[15], w[16], DBL_MIN};
    Form *form = &search.form;
    out += 2 * take_exact_roots(form, c, c_im, call->data[1], size - 1, out);
    const ptrdiff_t n = form->n;
    int recurs = 0;
    for (ptrdiff_t j = 0; j < n; j++) {
        const double link = off_diagonal(form, j);
        search.scale = GREATER(search.scale, fabs(form->centre[j]) + 2 * link);
        search.unsettled[j] = 1.0, recurs |= link != 0.0;
    }
    if (n < 1)
        return DONE;
    if (n > 2 || !start_by_formula(&search)) {
        search.im[0] = search.im[1] = 0.0;
        if (form->is_lagrange)
            start_in_gaps(&search);
        else if (form->nu == 0.0 || is_bernstein_like(form))
            start_by_polygon(&search);
        else
            start_around_zeros(&search);
    }
    if (!recurs)
        search.scale = 0.0;
    ptrdiff_t failed = iterate(call, &search, 0);
    /* Two roots that are far apart are no cluster, however blurred the larger one is. */
    if (n == 2 && fabs(search.re[0] - search.re[1]) > GREATER(fabs(search.re[0]), fabs(search.re[1])) / 2
        && LESSER(search.unsettled[0], search.unsettled[1]) == 0.0)
        search.unsettled[0] = search.unsettled[1] = 0.0;
    if (failed > 0)
        for (ptrdiff_t k = 0; k < failed; k++)
            search.unsettled[(ptrdiff_t)search.active[k]] = 1.0;
    if (failed < 0 || (failed = iterate(call, &search, 1)) < 0
        || (!c_im && make_symmetric(call, &search)))
        return FAILED;
    ptrdiff_t least = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        out[2 * i] = search.re[i], out[2 * i + 1] = search.im[i];
        failed += isnan(search.re[i] + search.im[i]) != 0;
        if (norm(search.re[i], search.im[i]) < norm(search.re[least], search.im[least]))
            least = i;
    }
    if (norm(out[2 * least], out[2 * least + 1]) <= search.radius[least] + EPS * search.scale
        && vanishes_at(form, 0.0, 0.0, 0))
        out[2 * least] = out[2 * least + 1] = 0.0;
    *failures = (double)failed;
    return DONE;
}
