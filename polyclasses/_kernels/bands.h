/* Rows of banded matrices that act on series in a degree-graded basis, and triangular solves
 * with banded matrices. bands.py has the NumPy versions. call.h describes recurrence tables and
 * the matrix X. */

#include "call.h"

/* Solve e_j + s_j e_{j+1} + t_j e_{j+2} = c_j by back substitution, taking e_j = 0 for j >= size.
 *
 *   c      (size,)
 *   table  (at least size, 3)  row j is (r_j, s_j, t_j), in place of (alpha, beta, gamma)
 *   out    (size,)             r_j e_j */
static int
back_substitute(Call *call)
{
    const double *c = call->data[0], *table = call->data[1];
    const ptrdiff_t size = call->size[0];
    if (call->size[1] < 3 * size || call->size[2] != size)
        return BAD_SIZES;
    double last = 0.0, older = 0.0;
    for (ptrdiff_t j = size - 1; j >= 0; j--) {
        double next = c[j] - GAMMA(table, j) * older - BETA(table, j) * last;
        call->data[2][j] = ALPHA(table, j) * next;
        older = last, last = next;
    }
    return DONE;
}

/* Copy rows first, ..., first + count - 1 of a recurrence table to the three arrays in `columns`.
 * `first` may be negative. Elements that correspond to no row of the table are left unchanged. */
static void
copy_table_columns(const double *table, ptrdiff_t rows, ptrdiff_t first, ptrdiff_t count,
                   double **columns)
{
    for (ptrdiff_t j = MAX_OF(0, first); j < MIN_OF(rows, first + count); j++)
        for (int k = 0; k < 3; k++)
            columns[k][j - first] = table[3 * j + k];
}

/* Replace `older` by inverse (X - centre) last - ratio older, for `size` consecutive degrees.
 * All the arrays start at the first of those degrees. `last` is also read one element beyond each
 * end, `alpha` before its start and `gamma` after its end. */
VECTORISED static void
recurrence_step(ptrdiff_t size, double *restrict older, const double *restrict last,
                const double *alpha, const double *beta, const double *gamma, double centre,
                double inverse, double ratio)
{
    for (ptrdiff_t j = 0; j < size; j++)
        older[j] = inverse * (alpha[j - 1] * last[j - 1] + (beta[j] - centre) * last[j]
                              + gamma[j + 1] * last[j + 1]) - ratio * older[j];
}

/* Compute the products of a series of degree m with the basis functions phi_i, for
 * i = first, ..., first + count - 1. Each product is found independently by Clenshaw's algorithm
 * on coefficient vectors, in O(m**2) operations.
 *
 *   d      (m + 1,)          the coefficients of the series
 *   table  (rows, 3)         at least m rows, and at least first + count - 1 + m
 *   first  scalar
 *   out    (count, 2 m + 1)  the row for i has the coefficients of degrees i - m, ..., i + m,
 *                            with zeros for negative degrees */
static int
product_rows(Call *call)
{
    const double *d = call->data[0], *table = call->data[1];
    const ptrdiff_t m = call->size[0] - 1, width = 2 * m + 1, rows = call->size[1] / 3;
    const ptrdiff_t first = integer_argument(call, 2, 0, rows), count = call->size[3] / width;
    if (m < 0 || first < 0 || call->size[3] != count * width || rows < first + count - 1 + m
        || rows < m)
        return BAD_SIZES;
    double *work[7];
    if (get_scratch(call, 7, width + count, work))
        return FAILED;
    /* work[0], work[1] and work[2] are the columns of the table. b[0] and b[1] are the last two
     * vectors of Clenshaw's algorithm, and swap roles at each step. */
    double **b = work + 3, *inverse = work[5], *ratio = work[6];
    copy_table_columns(table, rows, first - m, width + count, work);
    clenshaw_factors(table, m, inverse, ratio);
    for (ptrdiff_t r = 0, i = first; r < count; r++, i++) {
        /* The recurrence runs over the factor of lower degree, which is phi_i if i < m. */
        const ptrdiff_t n = MIN_OF(i, m);
        if (record_work(call, (double)((n + 1) * width)))
            return FAILED;
        for (ptrdiff_t k = 0; k < width; k++) {
            b[0][k] = i < m && k >= m - i && k <= 2 * m - i ? d[k - m + i] : 0.0;
            b[1][k] = 0.0;
        }
        if (i >= m)
            b[0][m] = d[m];
        for (ptrdiff_t s = 1; s <= n; s++) {
            const ptrdiff_t lo = i < m ? m - i : m - s, hi = i < m ? 2 * m - i + s : m + s;
            recurrence_step(hi - lo + 1, b[s & 1] + lo, b[~s & 1] + lo, work[0] + r + lo,
                            work[1] + r + lo, work[2] + r + lo, BETA(table, n - s), inverse[n - s],
                            ratio[n - s]);
            if (i >= m)
                b[s & 1][m] += d[m - s];
        }
        memcpy(call->data[3] + r * width, b[n & 1], (size_t)width * sizeof(double));
    }
    return DONE;
}

/* Extend a banded matrix by applying the three-term recurrence to its rows. Row i holds the
 * coefficients of phi_i times a fixed series, or of the derivative phi_i' if upper is -1.
 * It is stored as the `width` coefficients that end at degree i + upper.
 *
 *   seeds  (2, width)          rows first - 1 and first
 *   table  (rows, 3)           at least first + count + max(upper, 0) rows
 *   first  scalar
 *   upper  scalar              the upper bandwidth
 *   out    (count + 1, width)  rows first, ..., first + count */
static int
next_rows(Call *call)
{
    const double *table = call->data[1];
    const ptrdiff_t width = call->size[0] / 2, rows = call->size[1] / 3;
    const ptrdiff_t first = integer_argument(call, 2, 0, rows);
    const ptrdiff_t upper = integer_argument(call, 3, -1, width);
    const ptrdiff_t count = width ? call->size[4] / width - 1 : -1;
    if (count < 0 || first < 0 || upper < -1 || call->size[0] != 2 * width
        || call->size[4] != (count + 1) * width || rows < first + count + MAX_OF(upper, 0))
        return BAD_SIZES;
    double *work[5];
    if (get_scratch(call, 5, width + count + 2, work))
        return FAILED;
    /* The arrays are indexed by degree - base. The last two rows stay in place, and the band
     * moves one position along them at each step. */
    const ptrdiff_t base = first + upper - width;
    const size_t bytes = (size_t)width * sizeof(double);
    copy_table_columns(table, rows, base, width + count + 2, work);
    double *older = memcpy(work[3], call->data[0], bytes), *last = work[4];
    memcpy(last + 1, call->data[0] + width, bytes);
    memcpy(call->data[4], last + 1, bytes);
    for (ptrdiff_t r = 1, i = first; r <= count; r++, i++) {
        const ptrdiff_t lo = MAX_OF(r + 1, -base), size = r + 1 + width - lo;
        const double inverse = 1.0 / ALPHA(table, i);
        if (record_work(call, (double)width))
            return FAILED;
        recurrence_step(size, older + lo, last + lo, work[0] + lo, work[1] + lo, work[2] + lo,
                        BETA(table, i), inverse, GAMMA(table, i) * inverse);
        /* Differentiating the recurrence adds the term phi_i / alpha_i. */
        if (upper < 0)
            older[r + width] += inverse;
        double *next = older;
        older = last, last = next;
        memcpy(call->data[4] + r * width, last + r + 1, bytes);
    }
    return DONE;
}

VECTORISED static void
subtract_row(ptrdiff_t size, double *restrict c, const double *restrict row, double factor)
{
    for (ptrdiff_t k = 0; k < size; k++)
        c[k] -= row[k] * factor;
}

/* Perform polynomial long division. From the last row to the first, subtract from c the multiple
 * of the row that cancels the highest remaining coefficient.
 *
 *   c      (size,)         the dividend
 *   rows   (count, width)  row r is phi_r times the divisor, for degrees r, ..., r + width - 1,
 *                          where width = size - count + 1
 *   count  scalar
 *   out    (size,)         the width - 1 coefficients of the remainder, and then the `count`
 *                          multipliers, which are the coefficients of the quotient */
static int
band_solve(Call *call)
{
    const ptrdiff_t size = call->size[0], count = integer_argument(call, 2, 1, size);
    const ptrdiff_t width = size - count + 1;
    if (count < 1 || call->size[1] != count * width || call->size[3] != size)
        return BAD_SIZES;
    double *out = memmove(call->data[3], call->data[0], (size_t)size * sizeof(double));
    for (ptrdiff_t r = count - 1; r >= 0; r--) {
        const double *row = call->data[1] + r * width;
        if (record_work(call, (double)width))
            return FAILED;
        out[r + width - 1] /= row[width - 1];
        subtract_row(width - 1, out + r, row, out[r + width - 1]);
    }
    return DONE;
}

/* Solve lower_j out_{j-1} + diagonal_j out_j = c_j by forward substitution, taking out_{-1} = 0.
 * The arguments c, lower and diagonal and the output all have the shape (size,). */
static int
bidiagonal_solve(Call *call)
{
    const double *c = call->data[0], *lower = call->data[1], *diagonal = call->data[2];
    const ptrdiff_t size = call->size[0];
    if (call->size[1] != size || call->size[2] != size || call->size[3] != size)
        return BAD_SIZES;
    double last = 0.0;
    for (ptrdiff_t j = 0; j < size; j++)
        call->data[3][j] = last = (c[j] - lower[j] * last) / diagonal[j];
    return DONE;
}
