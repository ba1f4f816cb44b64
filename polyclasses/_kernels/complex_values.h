/* A nested form and its derivative at complex points, for roots.h. */

#include "nested.h"

/* Each point needs twenty values or more, so there is one vector of them. */
#define POINTS LINE
#define EACH_POINT for (int l = 0; l < POINTS; l++)

/* How a form is evaluated: in doubles, with the exponents kept apart, or with that
 * and in double-doubles. */
enum { PLAIN, SCALED, COMPENSATED };

/* A nested form with the coefficients in its weights. */
typedef struct {
    ptrdiff_t n;
    double nu, *inverse, *centre, *ratio, *offset, *re, *im;
    int64_t *level;
    double *plain_re, *plain_im; /* with the exponents applied, or else NULL */
    int is_lagrange;
} Form;

/* p, and p' times the unit, over the sum of the sizes of the terms of p. */
typedef struct {
    double re[POINTS], im[POINTS], slope_re[POINTS], slope_im[POINTS], size[POINTS];
} Values;

/* The low parts are used only if `wide`, and the compiler drops them otherwise. */
typedef struct {
    Pair re, im;
} Complex;

INLINE Pair
either_sum(Pair a, Pair b, int wide)
{
    return wide ? add(a, b) : (Pair){a.hi + b.hi, 0.0};
}

INLINE Pair
either_product(Pair a, Pair b, int wide)
{
    return wide ? loose_product(a, b) : (Pair){a.hi * b.hi, 0.0};
}

INLINE Complex
complex_sum(Complex a, Complex b, int wide)
{
    return (Complex){either_sum(a.re, b.re, wide), either_sum(a.im, b.im, wide)};
}

INLINE Complex
complex_product(Complex a, Complex b, int wide)
{
    return (Complex){
        either_sum(either_product(a.re, b.re, wide), either_product(negated(a.im), b.im, wide), wide),
        either_sum(either_product(a.re, b.im, wide), either_product(a.im, b.re, wide), wide)};
}

INLINE Complex
real_product(Complex a, double b, int wide)
{
    return (Complex){either_product(a.re, (Pair){b, 0.0}, wide),
                     either_product(a.im, (Pair){b, 0.0}, wide)};
}

INLINE Complex
complex_scaled(Complex a, double factor)
{
    return (Complex){scaled(a.re, factor), scaled(a.im, factor)};
}

INLINE double
extent(Complex a)
{
    return fabs(a.re.hi) + fabs(a.im.hi);
}

INLINE Complex
load(double (*state)[POINTS], int l, int wide)
{
    return (Complex){{state[0][l], wide ? state[2][l] : 0.0},
                     {state[1][l], wide ? state[3][l] : 0.0}};
}

INLINE void
store(double (*state)[POINTS], int l, Complex value, int wide)
{
    state[0][l] = value.re.hi, state[1][l] = value.im.hi;
    if (wide)
        state[2][l] = value.re.lo, state[3][l] = value.im.lo;
}

INLINE void
complex_values(const Form *form, const double *restrict re, const double *restrict im,
               const double *restrict unit, Values *restrict out, const int mode)
{
    const int wide = mode == COMPENSATED;
    const double *u_re = mode == PLAIN ? form->plain_re : form->re;
    const double *u_im = mode == PLAIN ? form->plain_im : form->im, nu = form->nu;
    double phi[4][POINTS], dphi[4][POINTS], carry[4][POINTS], dcarry[4][POINTS];
    double sum[4][POINTS], dsum[4][POINTS], size[POINTS];
    int64_t phi_level[POINTS], level[POINTS];
    const Complex zero = {{0.0, 0.0}, {0.0, 0.0}}, one = {{1.0, 0.0}, {0.0, 0.0}};
    const Complex first = {{u_re[0], 0.0}, {u_im[0], 0.0}};
    EACH_POINT {
        store(phi, l, one, wide), store(dphi, l, zero, wide), store(carry, l, zero, wide);
        store(dcarry, l, zero, wide), store(sum, l, first, wide), store(dsum, l, zero, wide);
        size[l] = extent(first), phi_level[l] = 0, level[l] = form->level[0];
    }
    for (ptrdiff_t j = 1; j <= form->n; j++) {
        const double inverse = form->inverse[j - 1], ratio = -form->ratio[j];
        const Pair centre = {-form->centre[j - 1], 0.0}, offset = {form->offset[j], 0.0};
        const Complex weight = {{u_re[j], 0.0}, {u_im[j], 0.0}};
        const int64_t weight_level = form->level[j];
        NOT_UNROLLED
        EACH_POINT {
            const Complex gap = {either_sum((Pair){re[l], 0.0}, centre, wide), {im[l], 0.0}};
            const Complex step = real_product(gap, inverse, wide);
            const Complex old = load(phi, l, wide), dold = load(dphi, l, wide);
            Complex new = complex_sum(complex_product(step, old, wide), load(carry, l, wide), wide);
            Complex dnew = complex_sum(complex_product(step, dold, wide), load(dcarry, l, wide), wide);
            dnew = complex_sum(dnew, real_product(old, inverse * unit[l], wide), wide);
            Complex back = real_product(old, ratio, wide), dback = real_product(dold, ratio, wide);
            Complex total = load(sum, l, wide), dtotal = load(dsum, l, wide), factor = weight;
            if (mode != PLAIN) {
                int64_t term_level;
                const double largest = extent(new) + extent(dnew) + extent(back);
                const double shrink = normalise(&phi_level[l], largest, weight_level, &term_level);
                new = complex_scaled(new, shrink), dnew = complex_scaled(dnew, shrink);
                back = complex_scaled(back, shrink), dback = complex_scaled(dback, shrink);
                const Complex line = {either_sum((Pair){nu * re[l], 0.0}, offset, wide),
                                      {nu * im[l], 0.0}};
                dtotal = complex_sum(complex_product(dtotal, line, wide),
                                     complex_scaled(total, nu * unit[l]), wide);
                total = complex_product(total, line, wide);
                const double modulus = sqrt(line.re.hi * line.re.hi + line.im.hi * line.im.hi);
                size[l] *= GREATER(modulus, extent(line) / 2); /* if the squares underflow */
                double keep, take;
                align(&level[l], size[l] + extent(dtotal), term_level, &keep, &take);
                total = complex_scaled(total, keep), dtotal = complex_scaled(dtotal, keep);
                size[l] *= keep, factor = complex_scaled(weight, take);
            }
            const Complex term = complex_product(factor, new, wide);
            size[l] += extent(term);
            store(sum, l, complex_sum(total, term, wide), wide);
            store(dsum, l, complex_sum(dtotal, complex_product(factor, dnew, wide), wide), wide);
            store(phi, l, new, wide), store(dphi, l, dnew, wide);
            store(carry, l, back, wide), store(dcarry, l, dback, wide);
        }
    }
    EACH_POINT {
        out->re[l] = sum[0][l], out->im[l] = sum[1][l], out->size[l] = size[l];
        out->slope_re[l] = dsum[0][l], out->slope_im[l] = dsum[1][l];
    }
}

#define IN_MODE(name, mode)                                                                  \
    VECTORISED static void name(const Form *form, const double *restrict re,                 \
                                const double *restrict im, const double *restrict unit,      \
                                Values *restrict out)                                        \
    {                                                                                        \
        complex_values(form, re, im, unit, out, mode);                                       \
    }
IN_MODE(plain_values, PLAIN)
IN_MODE(scaled_values, SCALED)
IN_MODE(compensated_values, COMPENSATED)

/* Plain sums of terms between this and its inverse have met neither end of the range. */
#define SAFE_SIZE 1e-120

/* `unit` must hold powers of two, so that it adds no rounding. */
static void
evaluate_form(const Form *form, const double *re, const double *im, const double *unit,
              int wide, Values *out)
{
    int safe = !wide && form->plain_re;
    if (safe) {
        plain_values(form, re, im, unit, out);
        EACH_POINT safe &= out->size[l] > SAFE_SIZE && out->size[l] < 1 / SAFE_SIZE;
    }
    if (!safe)
        (wide ? compensated_values : scaled_values)(form, re, im, unit, out);
}
