/* What a unit's content alone decides: where it ends in a long document, and its *sketch*, by which
 * near-copies of it are found. */
#ifndef PDX_INDEX_STORE_SKETCH_H
#define PDX_INDEX_STORE_SKETCH_H

#include "index/store/text_format.h"

enum {
    PDX_SKETCH_FEATURES = 16,
    PDX_LEAST_SKETCHED_BYTES = 128, /* a shorter unit would gain too little from a base */
};

/* Two texts agree in a feature about as often as they share their stretches of 32 bytes. */
typedef struct pdx_sketch {
    uint64_t features[PDX_SKETCH_FEATURES]; /* each a hash, or 0 if the text has too few */
} pdx_sketch;

void pdx_sketch_of(pdx_bytes text, pdx_sketch *sketch);
/* The size of the first unit of plain text that is longer than PDX_UNIT_BYTES. */
size_t pdx_unit_cut(const uint8_t *text);

#endif
