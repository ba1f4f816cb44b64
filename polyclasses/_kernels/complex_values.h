/* Evaluation of a series in nested form, and of its derivative, at complex points. This is the
 * inner loop of the root finder in roots.h, which calls `evaluate_series`. */

#include "nested.h"

/* The number of points in a block. It is only one vector, because each point needs twenty
 * values or more. */
#define POINTS VECTOR_WIDTH

/* The modes of evaluation, from the fastest to the most accurate. */
enum {
    PLAIN,       /* in doubles; only for slope 0 */
    SCALED,      /* in doubles, with separate exponents */
    COMPENSATED, /* in double-doubles, with separate exponents */
};

/* A nested form together with its coefficients. Each array has n + 1 elements. */
typedef struct {
    ptrdiff_t n; /* the degree */
    double slope, *inverse, *centre, *ratio, *offset;
    /* The factor c_j weight_j 2**exponent_j of the form is (re[j] + i im[j]) 2**exponent[j]. */
    double *re, *im;
    int64_t *exponent;
    /* The same factors as ordinary doubles, divided by a common power of two. `plain_re` is NULL
     * if the PLAIN mode cannot be used. */
    double *plain_re, *plain_im;
    int is_lagrange; /* whether this is a Lagrange basis, with the centres as its nodes */
} NestedSeries;

/* The results for a block of points: p(z), z_scale p'(z), and the sum of the absolute values of
 * the terms of p(z). At each point all three are divided by the same unspecified power of two,
 * so only their ratios are meaningful. */
typedef struct {
    double re[POINTS], im[POINTS], deriv_re[POINTS], deriv_im[POINTS], size[POINTS];
} BlockValues;

/* The helpers below work in double-double arithmetic if `use_dd` is set, and otherwise in
 * doubles. The flag is a constant after inlining, so the compiler drops unused low parts. */
typedef struct {
    DD re, im;
} ComplexDD;

INLINE DD
real_add(DD a, DD b, int use_dd)
{
    return use_dd ? dd_add(a, b) : (DD){a.hi + b.hi, 0.0};
}

INLINE DD
real_mul(DD a, DD b, int use_dd)
{
    return use_dd ? dd_mul_raw(a, b) : (DD){a.hi * b.hi, 0.0};
}

INLINE ComplexDD
complex_add(ComplexDD a, ComplexDD b, int use_dd)
{
    return (ComplexDD){real_add(a.re, b.re, use_dd), real_add(a.im, b.im, use_dd)};
}

INLINE ComplexDD
complex_mul(ComplexDD a, ComplexDD b, int use_dd)
{
    return (ComplexDD){
        real_add(real_mul(a.re, b.re, use_dd), real_mul(dd_neg(a.im), b.im, use_dd), use_dd),
        real_add(real_mul(a.re, b.im, use_dd), real_mul(a.im, b.re, use_dd), use_dd)};
}

INLINE ComplexDD
complex_mul_real(ComplexDD a, double b, int use_dd)
{
    return (ComplexDD){real_mul(a.re, (DD){b, 0.0}, use_dd), real_mul(a.im, (DD){b, 0.0}, use_dd)};
}

/* Multiply by `factor`, which must be a power of two so that the result is exact. */
INLINE ComplexDD
complex_scale(ComplexDD a, double factor)
{
    return (ComplexDD){dd_scale(a.re, factor), dd_scale(a.im, factor)};
}

/* Return |re| + |im|, a cheap substitute for the modulus. */
INLINE double
complex_norm1(ComplexDD a)
{
    return fabs(a.re.hi) + fabs(a.im.hi);
}

/* Read lane l of an array whose four rows are re.hi, im.hi, re.lo and im.lo. */
INLINE ComplexDD
load_lane(double (*state)[POINTS], int l, int use_dd)
{
    return (ComplexDD){{state[0][l], use_dd ? state[2][l] : 0.0},
                       {state[1][l], use_dd ? state[3][l] : 0.0}};
}

INLINE void
store_lane(double (*state)[POINTS], int l, ComplexDD value, int use_dd)
{
    state[0][l] = value.re.hi, state[1][l] = value.im.hi;
    if (use_dd)
        state[2][l] = value.re.lo, state[3][l] = value.im.lo;
}

/* The body of `evaluate_series` for one mode. It follows `nested_values_block` in nested.h.
 * A variable whose name starts with d is z_scale times the derivative of the one without. */
INLINE void
evaluate_in_mode(const NestedSeries *series, const double *restrict re, const double *restrict im,
                 const double *restrict z_scale, BlockValues *restrict out, const int mode)
{
    const int use_dd = mode == COMPENSATED;
    const double *weight_re = mode == PLAIN ? series->plain_re : series->re;
    const double *weight_im = mode == PLAIN ? series->plain_im : series->im, slope = series->slope;
    double phi[4][POINTS], dphi[4][POINTS], carry[4][POINTS], dcarry[4][POINTS];
    double sum[4][POINTS], dsum[4][POINTS], size[POINTS];
    int64_t phi_exponent[POINTS], exponent[POINTS];
    const ComplexDD zero = {{0.0, 0.0}, {0.0, 0.0}}, one = {{1.0, 0.0}, {0.0, 0.0}};
    const ComplexDD first = {{weight_re[0], 0.0}, {weight_im[0], 0.0}};
    FOR_LANES(POINTS) {
        store_lane(phi, l, one, use_dd), store_lane(dphi, l, zero, use_dd);
        store_lane(carry, l, zero, use_dd), store_lane(dcarry, l, zero, use_dd);
        store_lane(sum, l, first, use_dd), store_lane(dsum, l, zero, use_dd);
        size[l] = complex_norm1(first), phi_exponent[l] = 0, exponent[l] = series->exponent[0];
    }
    for (ptrdiff_t j = 1; j <= series->n; j++) {
        const double inverse = series->inverse[j - 1], minus_ratio = -series->ratio[j];
        const DD minus_centre = {-series->centre[j - 1], 0.0}, offset = {series->offset[j], 0.0};
        const ComplexDD weight = {{weight_re[j], 0.0}, {weight_im[j], 0.0}};
        const int64_t weight_exponent = series->exponent[j];
        NOT_UNROLLED
        FOR_LANES(POINTS) {
            /* Advance the recurrence to phi_j. */
            const ComplexDD gap = {real_add((DD){re[l], 0.0}, minus_centre, use_dd), {im[l], 0.0}};
            const ComplexDD step = complex_mul_real(gap, inverse, use_dd);
            const ComplexDD old = load_lane(phi, l, use_dd), dold = load_lane(dphi, l, use_dd);
            ComplexDD new =
                complex_add(complex_mul(step, old, use_dd), load_lane(carry, l, use_dd), use_dd);
            ComplexDD dnew =
                complex_add(complex_mul(step, dold, use_dd), load_lane(dcarry, l, use_dd), use_dd);
            dnew = complex_add(dnew, complex_mul_real(old, inverse * z_scale[l], use_dd), use_dd);
            ComplexDD new_carry = complex_mul_real(old, minus_ratio, use_dd);
            ComplexDD dnew_carry = complex_mul_real(dold, minus_ratio, use_dd);
            ComplexDD total = load_lane(sum, l, use_dd), dtotal = load_lane(dsum, l, use_dd);
            ComplexDD scaled_weight = weight;
            if (mode != PLAIN) {
                /* Rescale phi_j. */
                int64_t term_exponent;
                const double largest =
                    complex_norm1(new) + complex_norm1(dnew) + complex_norm1(new_carry);
                const double scale =
                    rescale_phi(&phi_exponent[l], largest, weight_exponent, &term_exponent);
                new = complex_scale(new, scale), dnew = complex_scale(dnew, scale);
                new_carry = complex_scale(new_carry, scale);
                dnew_carry = complex_scale(dnew_carry, scale);

                /* Multiply the sum by its linear factor. */
                const ComplexDD factor = {real_add((DD){slope * re[l], 0.0}, offset, use_dd),
                                          {slope * im[l], 0.0}};
                dtotal = complex_add(complex_mul(dtotal, factor, use_dd),
                                     complex_scale(total, slope * z_scale[l]), use_dd);
                total = complex_mul(total, factor, use_dd);
                const double modulus =
                    sqrt(factor.re.hi * factor.re.hi + factor.im.hi * factor.im.hi);
                /* The second operand is the larger only if the squares underflow. */
                size[l] *= MAX_OF(modulus, complex_norm1(factor) / 2);

                /* Bring the sum and term j to a common exponent. */
                double sum_scale, term_scale;
                align_exponents(&exponent[l], size[l] + complex_norm1(dtotal), term_exponent,
                                &sum_scale, &term_scale);
                total = complex_scale(total, sum_scale), dtotal = complex_scale(dtotal, sum_scale);
                size[l] *= sum_scale, scaled_weight = complex_scale(weight, term_scale);
            }
            const ComplexDD term = complex_mul(scaled_weight, new, use_dd);
            size[l] += complex_norm1(term);
            store_lane(sum, l, complex_add(total, term, use_dd), use_dd);
            store_lane(dsum, l,
                       complex_add(dtotal, complex_mul(scaled_weight, dnew, use_dd), use_dd),
                       use_dd);
            store_lane(phi, l, new, use_dd), store_lane(dphi, l, dnew, use_dd);
            store_lane(carry, l, new_carry, use_dd), store_lane(dcarry, l, dnew_carry, use_dd);
        }
    }
    FOR_LANES(POINTS) {
        out->re[l] = sum[0][l], out->im[l] = sum[1][l], out->size[l] = size[l];
        out->deriv_re[l] = dsum[0][l], out->deriv_im[l] = dsum[1][l];
    }
}

/* Define a copy of `evaluate_in_mode` that is specialised for one mode. */
#define DEFINE_EVALUATOR(name, mode)                                                       \
    VECTORISED static void name(const NestedSeries *series, const double *restrict re,     \
                                const double *restrict im, const double *restrict z_scale, \
                                BlockValues *restrict out)                                 \
    {                                                                                      \
        evaluate_in_mode(series, re, im, z_scale, out, mode);                              \
    }
DEFINE_EVALUATOR(evaluate_plain, PLAIN)
DEFINE_EVALUATOR(evaluate_scaled, SCALED)
DEFINE_EVALUATOR(evaluate_compensated, COMPENSATED)

/* A PLAIN result is trusted if its term size is between this value and its reciprocal. It has
 * then not been affected by overflow or underflow. */
#define MIN_PLAIN_SIZE 1e-120

/* Evaluate a series and its derivative at the POINTS points re + i im, in double-double
 * arithmetic if `use_dd` is set. The derivative is multiplied by `z_scale` to keep it in range.
 * The elements of `z_scale` must be powers of two, so that they add no rounding error. */
static void
evaluate_series(const NestedSeries *series, const double *re, const double *im,
                const double *z_scale, int use_dd, BlockValues *out)
{
    int is_safe = !use_dd && series->plain_re;
    if (is_safe) {
        evaluate_plain(series, re, im, z_scale, out);
        FOR_LANES(POINTS)
            is_safe &= out->size[l] > MIN_PLAIN_SIZE && out->size[l] < 1 / MIN_PLAIN_SIZE;
    }
    if (!is_safe)
        (use_dd ? evaluate_compensated : evaluate_scaled)(series, re, im, z_scale, out);
}
