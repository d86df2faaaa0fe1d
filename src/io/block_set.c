/* A hash table with linear probing, at most three quarters full. A query's blocks lie close
 * together, so a slot stands for 64 neighbours and has a bit for each. */
#include "io/block_set.h"

#include <string.h>

#include "base/memory.h"

enum { FIRST_CAPACITY = 32, MOST_KEPT = 1024 };

typedef struct pdx_block_group {
    uint64_t name;   /* the last of its 64 keys, or 0 in an empty slot */
    uint64_t blocks; /* bit i is set if the set has the ith of them */
} group;

/* The slot of the key's group, or the empty one where it belongs. */
static group *find(const pdx_block_set *set, uint64_t key)
{
    uint64_t name = key | 63;
    for (size_t slot = (size_t)(name * 0x9E3779B97F4A7C15U >> 40);; slot++) {
        group *at = &set->groups[slot & (set->capacity - 1)];
        if (at->name == name || at->name == 0)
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
        if (set->groups[i].name != 0)
            *find(&larger, set->groups[i].name) = set->groups[i];
    pdx_free(set->groups);
    *set = larger;
    return true;
}

bool pdx_block_set_add(pdx_block_set *set, uint64_t key, bool *fresh, pdx_error *err)
{
    if (4 * set->used >= 3 * set->capacity && !grow(set, err))
        return false;
    uint64_t bit = (uint64_t)1 << key % 64;
    group *at = find(set, key);
    set->used += at->name == 0;
    *fresh = (at->blocks & bit) == 0;
    *at = (group){key | 63, at->blocks | bit};
    return true;
}

bool pdx_block_set_has(const pdx_block_set *set, uint64_t key)
{
    return set->used > 0 && (find(set, key)->blocks >> key % 64 & 1);
}

void pdx_block_set_remove(pdx_block_set *set, uint64_t key)
{
    if (set->used > 0)
        find(set, key)->blocks &= ~((uint64_t)1 << key % 64);
}

void pdx_block_set_clear(pdx_block_set *set)
{
    if (set->used == 0)
        return;
    if (set->capacity > MOST_KEPT || set->capacity > FIRST_CAPACITY * (set->used + 1))
        pdx_block_set_free(set);
    else
        memset(set->groups, 0, set->capacity * sizeof(group));
    set->used = 0;
}

void pdx_block_set_free(pdx_block_set *set)
{
    pdx_free(set->groups);
    *set = (pdx_block_set){0};
}
