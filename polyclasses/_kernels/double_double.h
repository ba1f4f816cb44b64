/* Double-double arithmetic, the counterpart of _numbers/double_double.py.
 *
 * A double-double is the unevaluated sum hi + lo of two doubles, and has about 32 significant
 * digits. It is normalised if hi is that sum rounded to a double. Functions whose names end in
 * _raw skip the normalisation, which saves time when a few terms are added together. */

#pragma once

#include "call.h"

typedef struct {
    double hi, lo;
} DD;

/* Return the rounded sum a + b and its exact rounding error. */
INLINE DD
two_sum(double a, double b)
{
    const double total = a + b, part = total - a;
    return (DD){total, (a - (total - part)) + (b - part)};
}

/* two_product(a, b) returns the rounded product a * b and its exact rounding error. The two
 * versions below give the same bits, unless the error underflows.
 *
 * Never call the C library's fma. It is slow on processors without the instruction, and some
 * implementations are inexact. */
#ifdef HAS_FMA

INLINE double
fused_multiply_add(double a, double b, double c)
{
#if defined(__GNUC__) || defined(__clang__)
    return __builtin_fma(a, b, c);
#else
    return _mm_cvtsd_f64(_mm_fmadd_sd(_mm_set_sd(a), _mm_set_sd(b), _mm_set_sd(c)));
#endif
}

/* Return a * b, rounded. The compiler could fuse a plain product with a later addition, which
 * would skip the rounding that the error terms account for. */
INLINE double
rounded_product(double a, double b)
{
    return fused_multiply_add(a, b, 0.0);
}

INLINE DD
two_product(double a, double b)
{
    const double product = rounded_product(a, b);
    return (DD){product, fused_multiply_add(a, b, -product)};
}

#else

/* Adding 0.0 gives a zero product the same sign as in the version with FMA. */
INLINE double
rounded_product(double a, double b)
{
    return a * b + 0.0;
}

/* Split a into two halves of 26 bits each, whose products are exact (Dekker 1971). Rounding the
 * bit pattern avoids the usual multiplication by 2**27 + 1, which overflows for large a. */
INLINE DD
split(double a)
{
    uint64_t bits;
    double head;
    memcpy(&bits, &a, sizeof bits);
    bits = (bits + ((uint64_t)1 << 26)) & ~(((uint64_t)1 << 27) - 1);
    memcpy(&head, &bits, sizeof head);
    return (DD){head, a - head};
}

INLINE DD
two_product(double a, double b)
{
    const double product = rounded_product(a, b);
    const DD x = split(a), y = split(b);
    return (DD){product, ((x.hi * y.hi - product) + x.hi * y.lo + x.lo * y.hi) + x.lo * y.lo};
}

#endif

INLINE DD
dd_mul_raw(DD a, DD b)
{
    const DD product = two_product(a.hi, b.hi);
    const double crossed = rounded_product(a.hi, b.lo) + rounded_product(a.lo, b.hi);
    return (DD){product.hi, product.lo + crossed};
}

INLINE DD
dd_add_raw(DD a, DD b)
{
    const DD total = two_sum(a.hi, b.hi);
    return (DD){total.hi, total.lo + (a.lo + b.lo)};
}

INLINE DD
dd_normalise(DD a)
{
    return two_sum(a.hi, a.lo);
}

INLINE DD
dd_add(DD a, DD b)
{
    return dd_normalise(dd_add_raw(a, b));
}

INLINE DD
dd_neg(DD a)
{
    return (DD){-a.hi, -a.lo};
}

INLINE DD
dd_mul(DD a, DD b)
{
    const DD product = dd_mul_raw(a, b);
    const double total = product.hi + product.lo;
    return (DD){total, product.lo - (total - product.hi)};
}

INLINE DD
dd_div(DD a, DD b)
{
    const double first = a.hi / b.hi;
    return two_sum(first, dd_add(a, dd_mul(b, (DD){-first, 0.0})).hi / b.hi);
}

/* Multiply by `factor`, which must be a power of two so that the result is exact. */
INLINE DD
dd_scale(DD a, double factor)
{
    return (DD){a.hi * factor, a.lo * factor};
}
