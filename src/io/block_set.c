/* A hash table with linear probing, never more than three quarters full. A query reads runs of
 * neighbouring blocks, so one slot stands for 64 of them, with a bit for each. */
#include "io/block_set.h"

#include <string.h>

#include "base/memory.h"

enum { FIRST_CAPACITY = 32 };

typedef struct pdx_block_group {
    uint64_t key;    /* the file's id above bit 40, and the block's number / 64 below */
    uint64_t blocks; /* bit b % 64 is set for each block b in the set; 0 in an empty slot */
} group;

static group *find(const pdx_block_set *set, uint64_t key)
{
    size_t slot = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);
    for (;; slot++) {
        group *at = &set->groups[slot & (set->capacity - 1)];
        if (at->blocks == 0 || at->key == key)
            return at;
    }
}

static bool grow(pdx_block_set *set, pdx_error *err)
{
    pdx_block_set larger = {NULL, set->used,
                            set->capacity == 0 ? FIRST_CAPACITY : 2 * set->capacity};
    larger.groups = pdx_alloc_array(larger.capacity, sizeof(group), err);
    if (larger.groups == NULL)
        return false;
    for (size_t i = 0; i < set->capacity; i++)
        if (set->groups[i].blocks != 0)
            *find(&larger, set->groups[i].key) = set->groups[i];
    pdx_free(set->groups);
    *set = larger;
    return true;
}

bool pdx_block_set_add(pdx_block_set *set, uint32_t file, uint64_t block, bool *fresh,
                       pdx_error *err)
{
    if (4 * set->used >= 3 * set->capacity && !grow(set, err))
        return false;
    uint64_t key = ((uint64_t)file << 40) + block / 64;
    uint64_t bit = (uint64_t)1 << block % 64;
    group *at = find(set, key);
    set->used += at->blocks == 0;
    *fresh = (at->blocks & bit) == 0;
    *at = (group){key, at->blocks | bit};
    return true;
}

void pdx_block_set_clear(pdx_block_set *set)
{
    if (set->capacity > FIRST_CAPACITY)
        pdx_block_set_free(set);
    else if (set->used > 0)
        memset(set->groups, 0, set->capacity * sizeof(group));
    set->used = 0;
}

void pdx_block_set_free(pdx_block_set *set)
{
    pdx_free(set->groups);
    *set = (pdx_block_set){0};
}
