/* An external sort of pairs of numbers, by key and then by value, within a memory budget. */
#ifndef PDX_INDEX_IDS_PAIR_SORTER_H
#define PDX_INDEX_IDS_PAIR_SORTER_H

#include "io/temp.h"

typedef struct pdx_key_value {
    uint64_t key, value;
} pdx_key_value;

typedef struct pdx_pair_sorter pdx_pair_sorter;

/* With 1 MiB it sorts 300 million pairs, and the limit grows with the square of the memory. Pairs
 * that fit in the memory need no file. */
pdx_pair_sorter *pdx_pair_sorter_create(size_t memory_bytes, pdx_temp_dir *temp_dir,
                                        pdx_error *err);
void pdx_pair_sorter_free(pdx_pair_sorter *sorter);
bool pdx_pair_sorter_add(pdx_pair_sorter *sorter, pdx_key_value pair, pdx_error *err);
/* Ends the input. */
bool pdx_pair_sorter_seal(pdx_pair_sorter *sorter, pdx_error *err);
/* After sealing: gives the pairs in order. False at their end, and on failure. */
bool pdx_pair_sorter_next(pdx_pair_sorter *sorter, pdx_key_value *pair, pdx_error *err);

#endif
