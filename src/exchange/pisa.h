/* PISA's binary collection: five files with one basename. The first three are sequences of
 * little-endian 32-bit numbers, each after its length; the other two have a name on each line. */
#ifndef PDX_EXCHANGE_PISA_H
#define PDX_EXCHANGE_PISA_H

#include "base/ascii.h"
#include "base/memory.h"

typedef enum pdx_pisa_part {
    PDX_PISA_DOCS,
    PDX_PISA_FREQS,
    PDX_PISA_SIZES,
    PDX_PISA_TERMS,
    PDX_PISA_DOCUMENTS,
    PDX_PISA_PARTS,
} pdx_pisa_part;

/* `path` is the basename or the .docs file. The caller frees the result. */
static inline char *pdx_pisa_path(const char *path, pdx_pisa_part part, pdx_error *err)
{
    static const char *const endings[] = {".docs", ".freqs", ".sizes", ".terms", ".documents"};
    size_t size = strlen(path) - (pdx_ends_with(pdx_string(path), ".docs") ? strlen(".docs") : 0);
    return pdx_format(err, "%.*s%s", (int)size, path, endings[part]);
}

#endif
