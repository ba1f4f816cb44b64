/* Evaluation in double precision: Clenshaw's algorithm, Bernstein series and their subdivision,
 * and barycentric interpolation. values.py has the NumPy versions, and cites the sources.
 * call.h describes recurrence tables. */

#include "call.h"
#include "exponents.h"

/* Sums of Bernstein coefficients above this magnitude could overflow, so they are scaled down. */
#define MAX_UNSCALED_COEF 1e200
/* The terms of a barycentric sum are this large only within rounding error of a node. */
#define MIN_SIZE_ON_NODE 1e300
/* The relative error of the second barycentric form grows with the Lebesgue function. Above this
 * value the first form is used, which costs twice as much. Well-spread nodes stay below it. */
#define MAX_LEBESGUE_FOR_SECOND_FORM 32.0

/* The data of a block function that are the same for all points. Each kernel sets the members
 * that it needs. */
typedef struct {
    ptrdiff_t size;        /* the number of terms or nodes */
    const double *c;       /* the coefficients */
    const double *nodes;   /* the nodes; beta_j for Clenshaw; the two ends for Bernstein */
    const double *weights; /* the barycentric weights; 1 / alpha_j for Clenshaw */
    /* gamma_{j+1} / alpha_{j+1} for Clenshaw; binom(n, j + 1) / binom(n, j) for Bernstein */
    const double *ratios;
    double scale;                /* for Bernstein, a power of two that prevents overflow */
    double anchor, ratio, image; /* for Clenshaw, t = (x - anchor) / ratio + image */
} BlockInput;

/* A block function evaluates something at LANES points x, or at only VECTOR_WIDTH points if
 * `one_vector` is set. It writes each of its results as a row of `out`, whose rows have length
 * LANES. DEFINE_BLOCK makes one from each of the *_lanes functions below. */
typedef void BlockFunction(const BlockInput *input, const double *restrict x, double *restrict out,
                           int one_vector);

/* Evaluate a series by Clenshaw's algorithm at real points. */
INLINE void
clenshaw_lanes(const BlockInput *input, const double *restrict x, double *restrict out,
               const int lanes)
{
    double t[LANES], last[LANES], older[LANES] = {0};
    FOR_LANES(lanes) t[l] = (x[l] - input->anchor) / input->ratio + input->image;
    FOR_LANES(lanes) last[l] = input->c[input->size - 1];
    for (ptrdiff_t j = input->size - 2; j >= 0; j--) {
        const double c = input->c[j], beta = input->nodes[j];
        const double inverse = input->weights[j], ratio = input->ratios[j];
        FOR_LANES(lanes) {
            double next = (t[l] - beta) * inverse * last[l] + (c - ratio * older[l]);
            older[l] = last[l];
            last[l] = next;
        }
    }
    FOR_LANES(lanes) out[l] = last[l];
}

/* Evaluate a real series by Clenshaw's algorithm at lanes / 2 complex points. In both x and out,
 * real and imaginary parts alternate. */
INLINE void
complex_clenshaw_lanes(const BlockInput *input, const double *restrict x, double *restrict out,
                       const int lanes)
{
    double t[2][LANES / 2], last[2][LANES / 2] = {{0}}, older[2][LANES / 2] = {{0}};
    for (int l = 0; l < lanes / 2; l++) {
        t[0][l] = (x[2 * l] - input->anchor) / input->ratio + input->image;
        t[1][l] = x[2 * l + 1] / input->ratio, last[0][l] = input->c[input->size - 1];
    }
    for (ptrdiff_t j = input->size - 2; j >= 0; j--) {
        const double c = input->c[j], beta = input->nodes[j];
        const double inverse = input->weights[j], ratio = input->ratios[j];
        for (int l = 0; l < lanes / 2; l++) {
            const double re = (t[0][l] - beta) * inverse, im = t[1][l] * inverse;
            const double a = last[0][l], b = last[1][l];
            last[0][l] = re * a - im * b + (c - ratio * older[0][l]), older[0][l] = a;
            last[1][l] = re * b + im * a - ratio * older[1][l], older[1][l] = b;
        }
    }
    for (int l = 0; l < lanes / 2; l++)
        out[2 * l] = last[0][l], out[2 * l + 1] = last[1][l];
}

/* Evaluate a Bernstein series by Horner's rule in s = t / (1 - t). For t > 1/2 it uses 1 / s and
 * the reversed coefficients instead, so that |s| <= 1.
 *
 * `total` is the same sum with |s| and with coefficients of 1. Dividing by it supplies the factor
 * (1 - t)**n or t**n. Only the quotient matters, so both sums are rescaled every eight steps,
 * which keeps them in range at any degree. */
INLINE void
bernstein_lanes(const BlockInput *input, const double *restrict x, double *restrict out,
                const int lanes)
{
    const ptrdiff_t n = input->size - 1;
    const double *c = input->c, scale = input->scale;
    const double start = input->nodes[0], end = input->nodes[1], width = end - start;
    double t[LANES], s[LANES], sum[LANES] = {0}, total[LANES] = {0}, term_scale[LANES];
    FOR_LANES(lanes) {
        double one_minus_t = (end - x[l]) / width;
        t[l] = (x[l] - start) / width;
        s[l] = (t[l] > 0.5 ? one_minus_t : t[l]) / (t[l] > 0.5 ? t[l] : one_minus_t);
        term_scale[l] = scale;
    }
    for (ptrdiff_t j = n; j >= 0; j--) {
        const double ratio = input->ratios[j], left = c[j], right = c[n - j];
        FOR_LANES(lanes) {
            double step = s[l] * ratio;
            double term = (t[l] > 0.5 ? right : left) * term_scale[l];
            sum[l] = sum[l] * step + term;
            total[l] = total[l] * fabs(step) + term_scale[l];
        }
        if (j % 8 == 0 && j > 0)
            FOR_LANES(lanes) {
                double shrink = scale / total[l];
                sum[l] *= shrink, total[l] *= shrink, term_scale[l] *= shrink;
            }
    }
    FOR_LANES(lanes) out[l] = sum[l] / total[l];
    /* The division also removed (|t| + |1 - t|)**n, which is 1 only inside [0, 1]. */
    FOR_LANES(lanes)
        if (t[l] < 0.0 || t[l] > 1.0)
            out[l] *= pow(fabs(2.0 * t[l] - 1.0), (double)n);
}

/* With q_j = w_j / (x - node_j), compute three rows: the sums of q_j c_j, of q_j and of |q_j|. */
INLINE void
barycentric_lanes(const BlockInput *input, const double *restrict x, double *restrict out,
                  const int lanes)
{
    double sum[LANES] = {0}, total[LANES] = {0}, size[LANES] = {0};
    for (ptrdiff_t j = 0; j < input->size; j++) {
        const double c = input->c[j], node = input->nodes[j], w = input->weights[j];
        FOR_LANES(lanes) {
            double term = w / (x[l] - node);
            sum[l] += term * c, total[l] += term, size[l] += fabs(term);
        }
    }
    FOR_LANES(lanes) out[l] = sum[l], out[LANES + l] = total[l], out[2 * LANES + l] = size[l];
}

/* Compute two rows: the mantissa and the exponent of the product of the non-zero x - node_j. */
INLINE void
node_product_lanes(const BlockInput *input, const double *restrict x, double *restrict out,
                   const int lanes)
{
    const uint64_t mask = (uint64_t)0x7ff << 52, one = (uint64_t)1023 << 52;
    double mantissa[LANES];
    uint64_t exponent[LANES] = {0};
    FOR_LANES(lanes) mantissa[l] = 1.0;
    for (ptrdiff_t j = 0; j < input->size; j++) {
        const double node = input->nodes[j];
        FOR_LANES(lanes) {
            /* This does the work of frexp, because a call would prevent vectorisation. */
            double gap = x[l] - node;
            double product = mantissa[l] * (gap + (gap == 0.0 ? 1.0 : 0.0));
            uint64_t bits;
            memcpy(&bits, &product, sizeof bits);
            exponent[l] += (bits & mask) >> 52;
            bits = (bits & ~mask) | one;
            memcpy(&mantissa[l], &bits, sizeof bits);
        }
    }
    FOR_LANES(lanes) {
        out[l] = mantissa[l] / 2.0;
        out[LANES + l] = (double)exponent[l] - 1023.0 * (double)input->size + 1.0;
    }
}

/* Define the block function <name>_block from <name>_lanes.
 *
 * A single vector is faster when each component of a batch has only a few points. That code can
 * round differently, so it is never used for a scalar polynomial, whose values must not depend on
 * how many points are evaluated together. */
#define DEFINE_BLOCK(name)                                                                 \
    VECTORISED static void name##_block(const BlockInput *input, const double *restrict x, \
                                        double *restrict out, int one_vector)              \
    {                                                                                      \
        if (one_vector)                                                                    \
            name##_lanes(input, x, out, VECTOR_WIDTH);                                     \
        else                                                                               \
            name##_lanes(input, x, out, LANES);                                            \
    }
DEFINE_BLOCK(clenshaw)
DEFINE_BLOCK(complex_clenshaw)
DEFINE_BLOCK(bernstein)
DEFINE_BLOCK(barycentric)
DEFINE_BLOCK(node_product)

/* Apply a block function to all the points in the argument at `position`, and return a status.
 * The output must be the next argument, and have the shape (results, number of points). */
static int
run_blocks(Call *call, int position, BlockFunction *block, const BlockInput *input, int results)
{
    const ptrdiff_t size = call->size[position] << call->complex_points;
    if (call->size[position + 1] != results * call->size[position])
        return BAD_SIZES;
    double x[LANES], y[3 * LANES];
    for (ptrdiff_t done = 0; done < size; done += LANES) {
        const ptrdiff_t count = MIN_OF(LANES, size - done);
        const int one_vector = call->is_batch && size <= VECTOR_WIDTH;
        if (record_work(call, (double)input->size * LANES))
            return FAILED;
        if (count == LANES)
            memcpy(x, call->data[position] + done, sizeof x);
        else
            /* Unused lanes repeat the last point. */
            for (int l = 0; l < (one_vector ? VECTOR_WIDTH : LANES); l++)
                x[l] = call->data[position][done + MIN_OF(l, count - 1)];
        block(input, x, y, one_vector);
        for (int r = 0; r < results; r++)
            memcpy(call->data[position + 1] + r * size + done, y + r * LANES,
                   (size_t)count * sizeof(double));
    }
    return DONE;
}

/* Evaluate the sum of c_j phi_j(t) at t = (x - anchor) / ratio + image, by Clenshaw's algorithm.
 *
 *   c                     (n + 1,)
 *   table                 (at least n, 3)
 *   anchor, ratio, image  scalars
 *   x                     (count,)         real or complex points
 *   out                   (count,) */
static int
clenshaw(Call *call)
{
    const ptrdiff_t n = call->size[0] - 1;
    if (n < 0 || call->size[1] < 3 * n || call->size[2] != 1 || call->size[3] != 1
        || call->size[4] != 1)
        return BAD_SIZES;
    double *work[3];
    if (get_scratch(call, 3, n, work))
        return FAILED;
    clenshaw_factors(call->data[1], n, work[1], work[2]);
    for (ptrdiff_t j = 0; j < n; j++)
        work[0][j] = BETA(call->data[1], j);
    const BlockInput input = {.size = n + 1,
                              .c = call->data[0],
                              .nodes = work[0],
                              .weights = work[1],
                              .ratios = work[2],
                              .scale = 0.0,
                              .anchor = call->data[2][0],
                              .ratio = call->data[3][0],
                              .image = call->data[4][0]};
    BlockFunction *block = call->complex_points ? complex_clenshaw_block : clenshaw_block;
    return run_blocks(call, 5, block, &input, 1);
}

/* Evaluate a Bernstein series, in O(n) operations per point.
 *
 *   c     (n + 1,)
 *   ends  (2,)      the values of x at which t is 0 and 1
 *   x     (count,)
 *   out   (count,) */
static int
bernstein(Call *call)
{
    const ptrdiff_t n = call->size[0] - 1;
    if (n < 0 || call->size[1] != 2)
        return BAD_SIZES;
    double *ratios, scale = 1.0;
    if (get_scratch(call, 1, n + 1, &ratios))
        return FAILED;
    for (ptrdiff_t j = 0; j <= n; j++) {
        ratios[j] = (double)(n - j) / (double)(j + 1);
        if (fabs(call->data[0][j]) > MAX_UNSCALED_COEF)
            scale = 0x1p-200;
    }
    const BlockInput input = {.size = n + 1,
                              .c = call->data[0],
                              .nodes = call->data[1],
                              .ratios = ratios,
                              .scale = scale};
    return run_blocks(call, 2, bernstein_block, &input, 1);
}

/* Split a Bernstein series on [0, 1] at the point t, by de Casteljau's algorithm.
 *
 *   c    (size,)
 *   t    scalar
 *   out  (2, size)  the Bernstein coefficients on [0, t] and on [t, 1] */
static int
subdivide(Call *call)
{
    const ptrdiff_t size = call->size[0];
    if (call->size[1] != 1 || call->size[2] != 2 * size)
        return BAD_SIZES;
    const double t = call->data[1][0], one_minus_t = 1.0 - t;
    double *left = call->data[2];
    double *right = memcpy(left + size, call->data[0], (size_t)size * sizeof(double));
    for (ptrdiff_t k = 0; k < size; k++) {
        if (record_work(call, (double)(size - k)))
            return FAILED;
        left[k] = right[0];
        for (ptrdiff_t j = 0; j < size - 1 - k; j++)
            right[j] = right[j] * one_minus_t + right[j + 1] * t;
    }
    return DONE;
}

/* A power of two that may be out of range, stored as two factors that are in range. */
typedef struct {
    double first, second;
} SplitPower;

static SplitPower
split_power(int exponent)
{
    return (SplitPower){power_of_two(exponent / 2), power_of_two(exponent - exponent / 2)};
}

#define TIMES_POWER(value, power) ((value) * (power).first * (power).second)

/* Return the index of the node that is nearest to x. */
static ptrdiff_t
nearest_node(const BlockInput *input, double x)
{
    ptrdiff_t best = 0;
    for (ptrdiff_t j = 1; j < input->size; j++)
        best = fabs(x - input->nodes[j]) < fabs(x - input->nodes[best]) ? j : best;
    return best;
}

/* Evaluate the polynomial that interpolates the values c at some nodes. Each point uses the second
 * barycentric form, or the first form if the Lebesgue function is large there. A point on a node
 * gives the value at that node, and a point that is not finite gives NaN.
 *
 *   c         (size,)
 *   nodes     (size,)   the nodes, divided by 2**shift
 *   w         (size,)   the barycentric weights of those scaled nodes, divided by 2**exponent
 *   shift     scalar
 *   exponent  scalar
 *   x         (count,)  the points, not scaled
 *   out       (count,) */
static int
barycentric(Call *call)
{
    const double *c = call->data[0];
    const ptrdiff_t size = call->size[0], count = call->size[5];
    const ptrdiff_t shift = integer_argument(call, 3, -2 * DBL_MAX_EXP, 2 * DBL_MAX_EXP);
    if (size < 1 || call->size[1] != size || call->size[2] != size || shift < -2 * DBL_MAX_EXP
        || call->size[4] != 1 || call->size[6] != count)
        return BAD_SIZES;
    double *differences, smallest = c[0], largest = 0.0;
    double x[LANES], y[3 * LANES], product[2 * LANES];
    if (get_scratch(call, 1, size, &differences))
        return FAILED;
    for (ptrdiff_t j = 0; j < size; j++) {
        smallest = fabs(c[j]) < fabs(smallest) ? c[j] : smallest;
        largest = isfinite(c[j]) ? MAX_OF(fabs(c[j]), largest) : largest;
    }
    /* Interpolate the differences from the value of smallest magnitude, scaled to about 1. This
     * makes a constant exact, and at worst doubles a value. */
    const int c_exponent = (int)exponent_of(largest);
    const SplitPower down = split_power(-c_exponent), up = split_power(c_exponent);
    const SplitPower x_scale = split_power((int)-shift);
    for (ptrdiff_t j = 0; j < size; j++)
        differences[j] = TIMES_POWER(c[j], down) - TIMES_POWER(smallest, down);
    const BlockInput input = {
        .size = size, .c = differences, .nodes = call->data[1], .weights = call->data[2]};
    for (ptrdiff_t done = 0; done < count; done += LANES) {
        const ptrdiff_t used = MIN_OF(LANES, count - done);
        if (record_work(call, (double)size * LANES))
            return FAILED;
        FOR_LANES(LANES) x[l] = TIMES_POWER(call->data[5][done + MIN_OF(l, used - 1)], x_scale);
        barycentric_block(&input, x, y, used <= VECTOR_WIDTH && call->is_batch);
        for (ptrdiff_t l = 0, has_product = 0; l < used; l++) {
            const double sum = y[l], total = y[LANES + l], sizes = y[2 * LANES + l];
            double *value = call->data[6] + done + l;
            if (!isfinite(x[l]))
                *value = (double)NAN;
            else if (!(sizes < MIN_SIZE_ON_NODE))
                *value = c[nearest_node(&input, x[l])];
            else if (sizes / MAX_LEBESGUE_FOR_SECOND_FORM <= fabs(total))
                *value = TIMES_POWER(sum / total, up) + smallest;
            else {
                /* The first form needs the node polynomial, which is computed once per block. */
                if (!has_product++)
                    node_product_block(&input, x, product, 0);
                const double exponent = product[LANES + l] + call->data[4][0] + c_exponent;
                *value = ldexp(sum * product[l], (int)fmin(fmax(exponent, -1e4), 1e4)) + smallest;
            }
        }
    }
    return DONE;
}

/* Compute the product of the non-zero differences x - node_j, without overflow or underflow.
 *
 *   nodes  (size,)
 *   x      (count,)
 *   out    (2, count)  the mantissas and binary exponents, as frexp would give them */
static int
node_product(Call *call)
{
    const BlockInput input = {.size = call->size[0], .nodes = call->data[0]};
    return run_blocks(call, 1, node_product_block, &input, 2);
}

/* Compute `weighted_sum`, with one partial sum for each lane of a vector. */
VECTORISED static void
sum_with_sizes(ptrdiff_t size, const double *c, const double *weights, double *out)
{
    double sum[VECTOR_WIDTH] = {0}, sizes[VECTOR_WIDTH] = {0};
    ptrdiff_t j = 0;
    for (; j + VECTOR_WIDTH <= size; j += VECTOR_WIDTH)
        for (int l = 0; l < VECTOR_WIDTH; l++)
            sum[l] += c[j + l] * weights[j + l], sizes[l] += fabs(c[j + l] * weights[j + l]);
    for (out[0] = out[1] = 0.0; j < size; j++)
        out[0] += c[j] * weights[j], out[1] += fabs(c[j] * weights[j]);
    for (int l = 0; l < VECTOR_WIDTH; l++)
        out[0] += sum[l], out[1] += sizes[l];
}

/* Compute a dot product, and the sum of the absolute values of its terms.
 *
 *   c, weights  (size,)
 *   out         (2,)     the sums of c_j weights_j and of |c_j weights_j| */
static int
weighted_sum(Call *call)
{
    if (call->size[1] != call->size[0] || call->size[2] != 2)
        return BAD_SIZES;
    sum_with_sizes(call->size[0], call->data[0], call->data[1], call->data[2]);
    return DONE;
}

VECTORISED static void
add_weighted_differences(ptrdiff_t size, double *restrict sum, const double *restrict base,
                         const double *restrict row, double c)
{
    for (ptrdiff_t k = 0; k < size; k++)
        sum[k] += row[k] * (c - base[k]);
}

/* Map values at one set of nodes to values at another: out[k] is the sum of c[j] matrix[j, k].
 *
 *   c        (size,)
 *   matrix   (size, count)  the Lagrange basis functions at the new nodes. Each column sums to 1.
 *   nearest  (count,)       for each new node, the index of the nearest old node
 *   out      (count,)
 *
 * The sums use differences from the value at the nearest node. Constants therefore stay exact, and
 * so do the values at nodes that belong to both sets. */
static int
lift_values(Call *call)
{
    const double *c = call->data[0], *nearest = call->data[2];
    const ptrdiff_t size = call->size[0], count = call->size[3];
    if (call->size[1] != size * count || call->size[2] != count)
        return BAD_SIZES;
    double *work[2];
    if (get_scratch(call, 2, count, work) || record_work(call, (double)(size * count)))
        return FAILED;
    /* work[0] has the values at the nearest nodes, and work[1] accumulates the sums. */
    for (ptrdiff_t k = 0; k < count; k++) {
        if (!(nearest[k] >= 0 && nearest[k] < (double)size))
            return BAD_SIZES;
        work[0][k] = c[(ptrdiff_t)nearest[k]];
    }
    for (ptrdiff_t j = 0; j < size; j++)
        add_weighted_differences(count, work[1], work[0], call->data[1] + j * count, c[j]);
    for (ptrdiff_t k = 0; k < count; k++)
        call->data[3][k] = work[0][k] + work[1][k];
    return DONE;
}

/* Compute phi_{j+1} at the points t, from last = phi_j and older = phi_{j-1}. `ratio` is
 * gamma_j / alpha_j, and `older` is not read if that is zero. */
VECTORISED static void
next_function(ptrdiff_t size, double *restrict next, const double *last, const double *older,
              const double *t, double beta, double alpha, double ratio)
{
    if (ratio == 0.0)
        for (ptrdiff_t i = 0; i < size; i++)
            next[i] = (t[i] - beta) / alpha * last[i];
    else
        for (ptrdiff_t i = 0; i < size; i++)
            next[i] = (t[i] - beta) / alpha * last[i] - older[i] * ratio;
}

/* Evaluate the basis functions phi_0, ..., phi_n by their recurrence.
 *
 *   table  (at least n, 3)
 *   t      (size,)          the points
 *   out    (n + 1, size)    row j is phi_j(t) */
static int
graded_functions(Call *call)
{
    const double *table = call->data[0];
    const ptrdiff_t size = call->size[1], n = size ? call->size[2] / size - 1 : 0;
    if (n < 0 || call->size[0] < 3 * n || call->size[2] != (n + 1) * size)
        return BAD_SIZES;
    double *row = call->data[2];
    for (ptrdiff_t i = 0; i < size; i++)
        row[i] = 1.0;
    for (ptrdiff_t j = 0; j < n; j++, row += size) {
        if (record_work(call, (double)size))
            return FAILED;
        next_function(size, row + size, row, j ? row - size : row, call->data[1], BETA(table, j),
                      ALPHA(table, j), j ? GAMMA(table, j) / ALPHA(table, j) : 0.0);
    }
    return DONE;
}
