/* Finds for a unit an earlier one that is nearly the same, however far back, by content alone. */
#ifndef PDX_INDEX_STORE_BASES_H
#define PDX_INDEX_STORE_BASES_H

#include "index/store/sketch.h"

/* A unit in the file of plain text. */
typedef struct pdx_unit_ref {
    uint64_t key;
    uint64_t offset;
    uint16_t size; /* in bytes, without its last marks */
} pdx_unit_ref;

typedef struct pdx_bases pdx_bases;

/* For about so many units. If they do not fit the memory, it forgets the oldest. */
pdx_bases *pdx_bases_create(uint64_t units, size_t memory_bytes, pdx_error *err);
void pdx_bases_free(pdx_bases *bases);
/* Starts to load what pdx_bases_choose will need for this sketch. */
void pdx_bases_prefetch(const pdx_bases *bases, const pdx_sketch *sketch);
/* Returns the unit's base. If it has none, the result has the size 0, and the unit must be stored
 * plain, since it may become the base of later ones. */
pdx_unit_ref pdx_bases_choose(pdx_bases *bases, pdx_unit_ref unit, const pdx_sketch *sketch);

#endif
