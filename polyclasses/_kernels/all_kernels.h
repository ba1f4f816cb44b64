/* Includes every kernel, and defines the `Variant` that points to them. The including file
 * chooses the instruction set, and defines VARIANT_SYMBOL and VARIANT_NAME. It also defines
 * HAS_FMA if the instruction set has a fused multiply-add. */

#include "bands.h"
#include "compensated.h"
#include "error_summary.h"
#include "gauss.h"
#include "nested.h"
#include "pivots.h"
#include "products.h"
#include "roots.h"
#include "values.h"

#define KERNEL_POINTER(name, signature, batching) name,
const Variant VARIANT_SYMBOL = {VARIANT_NAME, all_finite, {KERNELS(KERNEL_POINTER)}};
