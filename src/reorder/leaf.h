/* Orders the few documents of a leaf of the bisection, so that near-copies are neighbours. */
#ifndef PDX_REORDER_LEAF_H
#define PDX_REORDER_LEAF_H

#include "reorder/forward.h"

enum {
    PDX_LEAF_DOCUMENTS = 256,
    PDX_LEAF_TERM_BYTES = PDX_LEAF_DOCUMENTS / 8, /* the scratch memory for each term of a leaf */
};

/* Permutes the `starts` of a part in memory. The scratch memory is aligned to 8 bytes. */
void pdx_order_leaf(const pdx_part *leaf, void *term_scratch);

#endif
