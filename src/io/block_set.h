/* The set of blocks that one query has touched, so that each is counted once. It starts zeroed. */
#ifndef PDX_IO_BLOCK_SET_H
#define PDX_IO_BLOCK_SET_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct pdx_block_set {
    struct pdx_block_group *groups; /* the table's slots */
    size_t used, capacity; /* the slots that are taken, and all slots: 0 or a power of two */
} pdx_block_set;

/* *fresh tells whether the block was not in the set before. */
bool pdx_block_set_add(pdx_block_set *set, uint32_t file, uint64_t block, bool *fresh,
                       pdx_error *err);
/* Empties the set, and keeps its memory only if that is small. */
void pdx_block_set_clear(pdx_block_set *set);
void pdx_block_set_free(pdx_block_set *set);

#endif
