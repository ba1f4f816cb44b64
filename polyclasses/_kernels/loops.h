/* All the loops, as the Variant that is called VARIANT and NAME. */

#include "bands.h"
#include "compensated.h"
#include "error_summary.h"
#include "gauss.h"
#include "nested.h"
#include "pivots.h"
#include "products.h"
#include "roots.h"
#include "values.h"

#define LOOP(name, signature, order) name,
const Variant VARIANT = {NAME, all_finite, {KERNELS(LOOP)}};
