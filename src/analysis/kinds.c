/* The table of analyzers. To add one, define a pdx_analyzer_kind (scanner.h) in a file of its own
 * and give it a line in KINDS. */
#include "analysis/kinds.h"

#include "base/choice.h"

/* Of two versions of an analyzer, the later comes first. */
/* clang-format off */
#define KINDS(X) \
    X(pdx_standard_2) \
    X(pdx_standard_1) \
    X(pdx_anserini_1) \
    X(pdx_code_1) \
    X(pdx_whitespace_1)
/* clang-format on */

#define DECLARE(kind) extern const pdx_analyzer_kind kind;
#define ADDRESS(kind) &(kind),

KINDS(DECLARE)

static const pdx_analyzer_kind *const kinds[] = {KINDS(ADDRESS)};

enum { KIND_COUNT = sizeof kinds / sizeof(const pdx_analyzer_kind *) };

const pdx_analyzer_kind *pdx_analyzer_kind_find(const char *name, uint32_t version)
{
    for (size_t i = 0; i < KIND_COUNT; i++)
        if (strcmp(kinds[i]->name, name) == 0 &&
            (version == PDX_LATEST_VERSION || version == kinds[i]->version))
            return kinds[i];
    return NULL;
}

const pdx_analyzer_kind *pdx_analyzer_kind_choose(const char *name, pdx_error *err)
{
    const char *names[KIND_COUNT];
    size_t count = 0;
    for (size_t i = 0; i < KIND_COUNT; i++)
        if (pdx_analyzer_kind_find(kinds[i]->name, PDX_LATEST_VERSION) == kinds[i])
            names[count++] = kinds[i]->name;
    size_t chosen = 0;
    if (!pdx_choose_name("analyzer", name != NULL ? name : PDX_DEFAULT_ANALYZER, names, count,
                         &chosen, err))
        return NULL;
    return pdx_analyzer_kind_find(names[chosen], PDX_LATEST_VERSION);
}
