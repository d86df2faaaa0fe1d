/* What holds for every term, whichever analyzer or import made it: its size limit and its order. */
#ifndef PDX_ANALYSIS_TERM_H
#define PDX_ANALYSIS_TERM_H

#include "base/span.h"

/* No stored term is longer. A longer token is stored as its beginning and a hash of the whole. */
enum { PDX_MAX_TERM_BYTES = 255 };

/* Compares like memcmp. A term sorts before the longer terms that start with it. */
static inline int pdx_term_order(pdx_bytes a, pdx_bytes b)
{
    int order = memcmp(a.data, b.data, a.size < b.size ? a.size : b.size);
    return order != 0 ? order : (a.size > b.size) - (a.size < b.size);
}

#endif
