/* Compiles all the kernels for the compiler's default instruction set. This variant is the
 * fallback on x86-64, and the only variant on other architectures. */

#include "variants.h"

#if defined(__FMA__) || defined(__FP_FAST_FMA) || defined(__ARM_FEATURE_FMA)
#define HAS_FMA
#endif
#define VARIANT_SYMBOL polyclasses_baseline
#define VARIANT_NAME "baseline"
#include "all_kernels.h"
