/* A set of blocks, each known by its pdx_block_key. */
#ifndef PDX_IO_BLOCK_SET_H
#define PDX_IO_BLOCK_SET_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Starts zeroed. */
typedef struct pdx_block_set {
    struct pdx_block_group *groups; /* the hash table */
    size_t used;                    /* its slots that are taken */
    size_t capacity;                /* all its slots: 0 or a power of two */
} pdx_block_set;

/* Sets *fresh to whether the block was not yet in the set. */
bool pdx_block_set_add(pdx_block_set *set, uint64_t key, bool *fresh, pdx_error *err);
bool pdx_block_set_has(const pdx_block_set *set, uint64_t key);
void pdx_block_set_remove(pdx_block_set *set, uint64_t key);
/* Empties the set, and keeps its memory if a set like the last one would need it again. */
void pdx_block_set_clear(pdx_block_set *set);
void pdx_block_set_free(pdx_block_set *set);

#endif
