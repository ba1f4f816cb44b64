/* Helpers for numbers that are stored as a mantissa and a separate integer exponent, so that
 * they cannot overflow or underflow. They manipulate bits, because a call to frexp or ldexp
 * would prevent vectorisation. */

#pragma once

#include "call.h"

/* The exponent that stands for zero. It is lower than any sum of real exponents. */
#define NO_EXPONENT (-((int64_t)1 << 40))

/* Return floor(log2(|x|)), clamped to [-1022, 1022]. Zero and subnormal numbers give -1022. */
INLINE int64_t
exponent_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int64_t exponent = (int64_t)(bits >> 52 & 0x7ff) - 1023;
    return MIN_OF(MAX_OF(exponent, -1022), 1022);
}

/* Return 2**exponent. Exponents below -1022 give 0, and those above 1023 give 2**1023. */
INLINE double
power_of_two(int64_t exponent)
{
    const uint64_t bits = (uint64_t)(MIN_OF(MAX_OF(exponent, -1023), 1023) + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* Convert an exponent that was passed in an array of doubles to an integer. NaN and values of
 * magnitude 2**39 or more give NO_EXPONENT. */
static int64_t
as_exponent(double value)
{
    return fabs(value) < 0x1p39 ? (int64_t)value : NO_EXPONENT;
}
