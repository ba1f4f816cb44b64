/* The inner loops: plain arrays of doubles, and nothing of Python.
 * _numpy.py gives the formula that each one computes. */

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* One copy of a loop per instruction set, chosen when the module loads. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define VECTORISED __attribute__((target_clones("avx512f", "fma", "default")))
#endif
#endif
#ifndef VECTORISED
#define VECTORISED
#endif

#ifdef _MSC_VER
#define restrict __restrict
#endif

/* Doubles in a cache line, and in the widest vector. */
#define LINE 8
/* Points or outputs worked on together: four of the widest vectors, enough to
 * hide the latency of a multiply-add and few enough to stay in registers. */
#define LANES 32
#define EACH_LANE for (int l = 0; l < LANES; l++)

VECTORISED static int
all_finite(const double *values, ptrdiff_t size)
{
    int64_t bad = 0;
    for (ptrdiff_t j = 0; j < size; j++)
        bad |= (int64_t)(values[j] - values[j] != 0.0);
    return !bad;
}

/* One step of Clenshaw's recurrence on vectors, over whole lines. The new
 * vector replaces `older`. `last` is also read one place beyond either end. */
VECTORISED static void
backward_step(ptrdiff_t size, double *restrict older, const double *restrict last,
              const double *restrict psi, const double *restrict lower,
              const double *restrict diagonal, const double *restrict upper,
              double xi, double beta, double inverse, double ratio)
{
    size &= -LINE; /* already so; this tells the compiler */
    for (ptrdiff_t j = 0; j < size; j++) {
        double shifted = lower[j] * last[j - 1] + (diagonal[j] - beta) * last[j]
                         + upper[j] * last[j + 1];
        older[j] = inverse * shifted + (xi * psi[j] - ratio * older[j]);
    }
}

/* The next row of the multiplication matrix, over whole lines, added to the sum. */
VECTORISED static void
forward_step(ptrdiff_t size, double *restrict sum, double *restrict next,
             const double *restrict row, const double *restrict alpha,
             const double *restrict beta, double xi, double node, double inverse)
{
    size &= -LINE;
    for (ptrdiff_t k = 0; k < size; k++) {
        next[k] = inverse * (alpha[k] * row[k] + (beta[k] - node) * row[k + 1]);
        sum[k] += xi * next[k];
    }
}

/* out[l] = sum over i < size of a[i] b[l - i] */
VECTORISED static void
convolve_block(ptrdiff_t size, const double *a, const double *b, double *restrict out)
{
    double sum[LANES] = {0};
    for (ptrdiff_t i = 0; i < size; i++, b--)
        EACH_LANE sum[l] += a[i] * b[l];
    EACH_LANE out[l] = sum[l];
}

/* Multiplies the scores by the distances to `chosen`; returns the highest.
 * A negative score marks a point that is taken. */
VECTORISED static double
leja_step(ptrdiff_t size, double *restrict score, const double *restrict points,
          double chosen, double scale)
{
    double best[LANES] = {0}, highest = 0.0;
    for (ptrdiff_t j = 0; j < size; j += LANES)
        EACH_LANE {
            double old = score[j + l];
            double product = old * scale * fabs(points[j + l] - chosen) + 1e-300;
            score[j + l] = copysign(product, old);
            best[l] = score[j + l] > best[l] ? score[j + l] : best[l];
        }
    EACH_LANE highest = best[l] > highest ? best[l] : highest;
    return highest;
}

/* A loop over `size` terms, made of up to four arrays, for LANES points. It
 * writes each of its results as LANES consecutive values of `out`. */
typedef struct {
    ptrdiff_t size;
    const double *c, *nodes, *weights, *ratios;
    double level;
} Terms;

typedef void Block(const Terms *terms, const double *restrict x, double *restrict out);

VECTORISED static void
clenshaw_block(const Terms *terms, const double *restrict x, double *restrict out)
{
    double last[LANES], older[LANES] = {0};
    EACH_LANE last[l] = terms->c[terms->size - 1];
    for (ptrdiff_t j = terms->size - 2; j >= 0; j--) {
        const double c = terms->c[j], beta = terms->nodes[j];
        const double inverse = terms->weights[j], ratio = terms->ratios[j];
        EACH_LANE {
            double next = (x[l] - beta) * inverse * last[l] + (c - ratio * older[l]);
            older[l] = last[l];
            last[l] = next;
        }
    }
    EACH_LANE out[l] = last[l];
}

VECTORISED static void
bernstein_block(const Terms *terms, const double *restrict t, double *restrict out)
{
    const ptrdiff_t n = terms->size - 1;
    const double *c = terms->c, level = terms->level;
    double s[LANES], sum[LANES] = {0}, total[LANES] = {0}, unit[LANES];
    EACH_LANE {
        double rest = 1.0 - t[l];
        s[l] = (t[l] > 0.5 ? rest : t[l]) / (t[l] > 0.5 ? t[l] : rest);
        unit[l] = level;
    }
    for (ptrdiff_t j = n; j >= 0; j--) {
        const double ratio = terms->ratios[j], left = c[j], right = c[n - j];
        EACH_LANE {
            double step = s[l] * ratio;
            double term = (t[l] > 0.5 ? right : left) * unit[l];
            sum[l] = sum[l] * step + term;
            total[l] = total[l] * fabs(step) + unit[l];
        }
        if (j % 8 == 0 && j > 0)
            EACH_LANE {
                double shrink = level / total[l];
                sum[l] *= shrink, total[l] *= shrink, unit[l] *= shrink;
            }
    }
    EACH_LANE out[l] = sum[l] / total[l];
    EACH_LANE
        if (t[l] < 0.0 || t[l] > 1.0)
            out[l] *= pow(fabs(2.0 * t[l] - 1.0), (double)n);
}

VECTORISED static void
barycentric_block(const Terms *terms, const double *restrict x, double *restrict out)
{
    double sum[LANES] = {0}, total[LANES] = {0}, size[LANES] = {0};
    for (ptrdiff_t j = 0; j < terms->size; j++) {
        const double c = terms->c[j], node = terms->nodes[j], w = terms->weights[j];
        EACH_LANE {
            double term = w / (x[l] - node);
            sum[l] += term * c, total[l] += term, size[l] += fabs(term);
        }
    }
    EACH_LANE out[l] = sum[l], out[LANES + l] = total[l], out[2 * LANES + l] = size[l];
}

VECTORISED static void
node_product_block(const Terms *terms, const double *restrict x, double *restrict out)
{
    const uint64_t mask = (uint64_t)0x7ff << 52, one = (uint64_t)1023 << 52;
    double mantissa[LANES];
    uint64_t exponent[LANES] = {0};
    EACH_LANE mantissa[l] = 1.0;
    for (ptrdiff_t j = 0; j < terms->size; j++) {
        const double node = terms->nodes[j];
        EACH_LANE {
            /* frexp by hand, because a call would not vectorise */
            double gap = x[l] - node;
            double product = mantissa[l] * (gap + (gap == 0.0 ? 1.0 : 0.0));
            uint64_t bits;
            memcpy(&bits, &product, sizeof bits);
            exponent[l] += (bits & mask) >> 52;
            bits = (bits & ~mask) | one;
            memcpy(&mantissa[l], &bits, sizeof bits);
        }
    }
    EACH_LANE {
        out[l] = mantissa[l] / 2.0;
        out[LANES + l] = (double)exponent[l] - 1023.0 * (double)terms->size + 1.0;
    }
}
