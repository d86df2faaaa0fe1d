/* What a unit's content alone decides: where it ends in a long document, and its *sketch*, by which
 * near-copies of it are found. */
#ifndef PDX_INDEX_STORE_SKETCH_H
#define PDX_INDEX_STORE_SKETCH_H

#include "index/store/text_format.h"

enum { PDX_SKETCH_FEATURES = 16 };

/* Two texts agree in a feature about as often as they share their stretches of 32 bytes. */
typedef struct pdx_sketch {
    uint64_t features[PDX_SKETCH_FEATURES]; /* each a hash, or 0 if the text has too few */
} pdx_sketch;

/* The table of the rolling hash. */
typedef struct pdx_gear {
    uint64_t of_byte[256];
} pdx_gear;

void pdx_gear_init(pdx_gear *gear);
void pdx_sketch_of(const pdx_gear *gear, pdx_bytes text, pdx_sketch *sketch);
/* The size of the first unit of plain text that is longer than PDX_UNIT_BYTES. */
size_t pdx_unit_cut(const pdx_gear *gear, const uint8_t *text);

#endif
