/* PISA's binary collection: five files with one basename. The first three are sequences of
 * little-endian 32-bit numbers, each after its length; the other two have a name on each line. */
#ifndef PDX_EXCHANGE_PISA_H
#define PDX_EXCHANGE_PISA_H

#include "base/error.h"

typedef enum pdx_pisa_part {
    PDX_PISA_DOCS,
    PDX_PISA_FREQS,
    PDX_PISA_SIZES,
    PDX_PISA_TERMS,
    PDX_PISA_DOCUMENTS,
    PDX_PISA_PARTS,
} pdx_pisa_part;

/* `path` is the basename or the .docs file. The caller frees the result. */
char *pdx_pisa_path(const char *path, pdx_pisa_part part, pdx_error *err);

#endif
