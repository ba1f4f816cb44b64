/* Evaluation of a series in nested form at real points. nested.py defines the form, and has the
 * NumPy versions of these kernels. In brief, the value is the last of the sums
 *
 *     s_j = s_{j-1} (slope t + offset_j) + c_j weight_j 2**exponent_j phi_j,
 *
 * where phi_0 = 1 and phi_{j+1} = (t - centre_j) inverse_j phi_j - ratio_j phi_{j-1}.
 * The term size is the sum of the absolute values of the terms of the series. */

#pragma once

#include "call.h"
#include "double_double.h"
#include "exponents.h"

/* The columns of a nested form, which has one row for each j. */
enum { INVERSE, CENTRE, RATIO, OFFSET, WEIGHT, EXPONENT, COLUMNS };

/* One element of a form, from the variables `form` and `form_lo` (its high and low parts). */
#define FORM_ENTRY(row, column) \
    ((DD){form[(row) * COLUMNS + (column)], form_lo[(row) * COLUMNS + (column)]})

/* A product of three magnitudes between this value and its reciprocal stays in range. */
#define MAX_SAFE_MAGNITUDE 1e100

/* Prepare to add a term, scaled by 2**term_exponent, to a sum of magnitude `size` that is scaled
 * by 2**(*exponent). Set *exponent to a common exponent, and *sum_scale and *term_scale to the
 * powers of two that bring the sum and the term to it. */
INLINE void
align_exponents(int64_t *exponent, double size, int64_t term_exponent, double *sum_scale,
                double *term_scale)
{
    const int64_t sum_exponent = size > 0.0 ? *exponent + exponent_of(size) : NO_EXPONENT;
    const int64_t common = MAX_OF(sum_exponent, term_exponent);
    *sum_scale = power_of_two(*exponent - common);
    *term_scale = power_of_two(term_exponent - common);
    *exponent = common;
}

/* Return the power of two that brings phi_j from the magnitude `size` to about 1, and adjust
 * *phi_exponent to compensate. Set *term_exponent to the exponent of phi_j times its weight. */
INLINE double
rescale_phi(int64_t *phi_exponent, double size, int64_t weight_exponent, int64_t *term_exponent)
{
    const int64_t shift = exponent_of(size);
    *phi_exponent += shift;
    *term_exponent = size > 0.0 ? *phi_exponent + weight_exponent : NO_EXPONENT;
    return power_of_two(-shift);
}

/* Compute `nested_values` at FEW_LANES points, into `out` of shape (4, FEW_LANES). The three
 * arrays in `weights` hold the high parts, low parts and exponents of c_j times its weight. */
VECTORISED static void
nested_values_block(ptrdiff_t n, const double *form, const double *form_lo, double **weights,
                    double slope, const double *ends, const double *x, double *restrict out)
{
    const int64_t *weight_exponents = (const int64_t *)weights[2];
    const DD x_width = two_sum(ends[1], -ends[0]), t_width = two_sum(ends[3], -ends[2]);
    const int is_mapped = ends[0] != ends[2] || ends[1] != ends[3];
    /* Rows 0 and 1 are the high and low parts. `carry` is -ratio_j phi_{j-1}. */
    double t[2][FEW_LANES], phi[2][FEW_LANES], carry[2][FEW_LANES], sum[2][FEW_LANES];
    double size[FEW_LANES];
    int64_t phi_exponent[FEW_LANES], exponent[FEW_LANES];
    FOR_LANES(FEW_LANES) {
        const DD fraction = dd_div(two_sum(x[l], -ends[0]), x_width);
        const DD point = dd_add(dd_mul(fraction, t_width), (DD){ends[2], 0.0});
        t[0][l] = is_mapped ? point.hi : x[l], t[1][l] = is_mapped ? point.lo : 0.0;
        phi[0][l] = 1.0, phi[1][l] = carry[0][l] = carry[1][l] = 0.0;
        sum[0][l] = weights[0][0], sum[1][l] = weights[1][0], size[l] = fabs(weights[0][0]);
        phi_exponent[l] = 0, exponent[l] = weight_exponents[0];
    }
    for (ptrdiff_t j = 1; j <= n; j++) {
        const DD inverse = FORM_ENTRY(j - 1, INVERSE);
        const DD minus_centre = dd_neg(FORM_ENTRY(j - 1, CENTRE));
        const DD minus_ratio = dd_neg(FORM_ENTRY(j, RATIO)), offset = FORM_ENTRY(j, OFFSET);
        const DD weight = {weights[0][j], weights[1][j]};
        const int64_t weight_exponent = weight_exponents[j];
        FOR_LANES(FEW_LANES) {
            /* Advance the recurrence to phi_j, and rescale it. */
            const DD point = {t[0][l], t[1][l]}, old = {phi[0][l], phi[1][l]};
            const DD step = dd_mul_raw(dd_add(point, minus_centre), inverse);
            DD new = dd_add(dd_mul_raw(step, old), (DD){carry[0][l], carry[1][l]});
            DD new_carry = dd_mul_raw(minus_ratio, old);
            int64_t term_exponent;
            const double largest = MAX_OF(fabs(new.hi), fabs(new_carry.hi));
            const double scale =
                rescale_phi(&phi_exponent[l], largest, weight_exponent, &term_exponent);
            new = dd_scale(new, scale), new_carry = dd_scale(new_carry, scale);
            phi[0][l] = new.hi, phi[1][l] = new.lo;
            carry[0][l] = new_carry.hi, carry[1][l] = new_carry.lo;

            /* Multiply the sum by its linear factor, and add term j. */
            const DD factor = dd_add(dd_scale(point, slope), offset);
            const DD term = dd_mul_raw(weight, new);
            const double new_size = size[l] * fabs(factor.hi);
            double sum_scale, term_scale;
            align_exponents(&exponent[l], new_size, new.hi != 0.0 ? term_exponent : NO_EXPONENT,
                            &sum_scale, &term_scale);
            const DD product = dd_mul_raw((DD){sum[0][l], sum[1][l]}, factor);
            const DD total = dd_add(dd_scale(product, sum_scale), dd_scale(term, term_scale));
            sum[0][l] = total.hi, sum[1][l] = total.lo;
            size[l] = new_size * sum_scale + fabs(term.hi) * term_scale;
        }
    }
    FOR_LANES(FEW_LANES) {
        out[l] = sum[0][l], out[FEW_LANES + l] = sum[1][l], out[2 * FEW_LANES + l] = size[l];
        out[3 * FEW_LANES + l] = size[l] > 0.0 ? (double)exponent[l] : 0.0;
    }
}

/* Return whether the first four arguments have the sizes of c, rows, slope and ends. */
static int
has_form_arguments(const Call *call)
{
    const ptrdiff_t *size = call->size;
    return size[0] > 0 && size[1] == 2 * COLUMNS * size[0] && size[2] == 1 && size[3] == 4;
}

/* Evaluate a series in double-double arithmetic, with separate exponents.
 *
 *   c      (n + 1,)       the coefficients
 *   rows   (2, n + 1, 6)  the high and low parts of the form
 *   slope  scalar
 *   ends   (4,)           x0, x1, t0 and t1: the affine map takes x0 to t0, and x1 to t1
 *   x      (count,)       the points
 *   out    (4, count)     the high and low parts of the values, the term sizes, and the
 *                         exponents e. The first three rows must be multiplied by 2**e. */
static int
nested_values(Call *call)
{
    const double *form = call->data[1], *x = call->data[4];
    const ptrdiff_t size = call->size[0], count = call->size[4];
    if (!has_form_arguments(call) || call->size[5] != 4 * count)
        return BAD_SIZES;
    const double *form_lo = form + COLUMNS * size;
    double *weights[3], points[FEW_LANES], block[4 * FEW_LANES];
    if (get_scratch(call, 3, size, weights))
        return FAILED;
    for (ptrdiff_t j = 0; j < size; j++) {
        const double c = call->data[0][j];
        const int64_t shift = exponent_of(c);
        const DD weight = dd_mul(FORM_ENTRY(j, WEIGHT), (DD){c * power_of_two(-shift), 0.0});
        weights[0][j] = weight.hi, weights[1][j] = weight.lo;
        ((int64_t *)weights[2])[j] =
            c != 0.0 ? shift + as_exponent(FORM_ENTRY(j, EXPONENT).hi) : NO_EXPONENT;
    }
    for (ptrdiff_t done = 0; done < count; done += FEW_LANES) {
        const ptrdiff_t used = MIN_OF(FEW_LANES, count - done);
        if (record_work(call, 16.0 * (double)size * FEW_LANES))
            return FAILED;
        /* Unused lanes repeat the last point. */
        FOR_LANES(FEW_LANES) points[l] = x[done + MIN_OF(l, used - 1)];
        nested_values_block(size - 1, form, form_lo, weights, call->data[2][0], call->data[3],
                            points, block);
        for (int r = 0; r < 4; r++)
            memcpy(call->data[5] + r * count + done, block + r * FEW_LANES,
                   (size_t)used * sizeof(double));
    }
    return DONE;
}

/* Compute `nested_estimates` at LANES points, into `out` of shape (3, LANES), without checking
 * the range. weights[j] is c_j weight_j 2**exponent_j. */
VECTORISED static void
nested_estimates_block(ptrdiff_t n, const double *form, const double *weights, double slope,
                       const double *ends, const double *x, double *restrict out)
{
    const int is_mapped = ends[0] != ends[2] || ends[1] != ends[3];
    double t[LANES], phi[LANES], carry[LANES] = {0}, sum[LANES], size[LANES];
    FOR_LANES(LANES) {
        const double point = (x[l] - ends[0]) / (ends[1] - ends[0]) * (ends[3] - ends[2]) + ends[2];
        t[l] = is_mapped ? point : x[l], phi[l] = 1.0;
        sum[l] = weights[0], size[l] = fabs(weights[0]);
    }
    /* `form` points to row j - 1. */
    for (ptrdiff_t j = 1; j <= n; j++, form += COLUMNS) {
        const double inverse = form[INVERSE], centre = form[CENTRE], weight = weights[j];
        const double ratio = form[COLUMNS + RATIO], offset = form[COLUMNS + OFFSET];
        if (slope != 0.0)
            FOR_LANES(LANES) {
                sum[l] *= t[l] * slope + offset;
                size[l] *= fabs(t[l] * slope + offset);
            }
        FOR_LANES(LANES) {
            const double new = (t[l] - centre) * inverse * phi[l] - carry[l], term = new * weight;
            carry[l] = phi[l] * ratio, phi[l] = new;
            sum[l] += term, size[l] += fabs(term);
        }
    }
    FOR_LANES(LANES) {
        out[l] = sum[l];
        out[LANES + l] = size[l];
        out[2 * LANES + l] = fabs(phi[l] * weights[n]);
    }
}

/* Evaluate a series in plain double precision. The arguments are those of `nested_values`.
 *
 *   out  (3, count)  the values, the term sizes, and the absolute values of the last term.
 *                    All three are NaN where overflow or underflow may have spoilt them. */
static int
nested_estimates(Call *call)
{
    const double *c = call->data[0], *form = call->data[1], *ends = call->data[3];
    const double *x = call->data[4];
    const ptrdiff_t size = call->size[0], count = call->size[4];
    if (!has_form_arguments(call) || call->size[5] != 3 * count)
        return BAD_SIZES;
    double *weights, *out = call->data[5], points[LANES], block[3 * LANES], norm = 0.0;
    if (get_scratch(call, 1, size, &weights))
        return FAILED;
    for (ptrdiff_t j = 0; j < size; j++) {
        const double *row = form + j * COLUMNS;
        const double scale = row[EXPONENT] == 0.0 ? 1.0 : power_of_two(as_exponent(row[EXPONENT]));
        weights[j] = c[j] * (row[WEIGHT] * scale);
        norm += fabs(row[EXPONENT]) < 1023 ? fabs(weights[j]) : (double)INFINITY;
    }
    const int in_range =
        norm == 0.0 || (1 / MAX_SAFE_MAGNITUDE < norm && norm < MAX_SAFE_MAGNITUDE);
    for (ptrdiff_t done = 0; done < count; done += LANES) {
        const ptrdiff_t used = MIN_OF(LANES, count - done);
        if (record_work(call, 2.0 * (double)size * LANES))
            return FAILED;
        FOR_LANES(LANES) points[l] = x[done + MIN_OF(l, used - 1)];
        nested_estimates_block(size - 1, form, weights, call->data[2][0], ends, points, block);
        for (ptrdiff_t l = 0; l < used; l++) {
            const double term_size = block[LANES + l];
            const int is_safe =
                in_range && (term_size == 0.0 || term_size > norm / MAX_SAFE_MAGNITUDE);
            for (int r = 0; r < 3; r++)
                out[r * count + done + l] = is_safe ? block[r * LANES + l] : (double)NAN;
        }
    }
    return DONE;
}
