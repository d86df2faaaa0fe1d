/* The table of analyzers. To add one, define a pdx_analyzer_kind (scanner.h) in a file of its own
 * and give it a line in KINDS. */
#include "analysis/kinds.h"

/* Of two versions of an analyzer, the later comes first. */
/* clang-format off */
#define KINDS(X) \
    X(pdx_standard_2) \
    X(pdx_standard_1)
/* clang-format on */

#define DECLARE(kind) extern const pdx_analyzer_kind kind;
#define ADDRESS(kind) &(kind),

KINDS(DECLARE)

const pdx_analyzer_kind *pdx_analyzer_kind_find(const char *name, uint32_t version)
{
    static const pdx_analyzer_kind *const kinds[] = {KINDS(ADDRESS) NULL};
    for (const pdx_analyzer_kind *const *each = kinds; *each != NULL; each++)
        if (strcmp((*each)->name, name) == 0 &&
            (version == PDX_LATEST_VERSION || version == (*each)->version))
            return *each;
    return NULL;
}
