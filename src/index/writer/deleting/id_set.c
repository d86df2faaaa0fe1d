/* A hash table with linear probing, at most two thirds full. It stores hashes in place of ids, so
 * that every slot takes 16 bytes. Among 2^31 ids, two share 127 bits with a probability of about
 * 2^-66. */
#include "index/writer/deleting/id_set.h"

#include "base/compiler.h"
#include "base/memory.h"

enum { SPARSE_SLOTS = 1 << 15 };

bool pdx_id_set_open(pdx_id_set *set, uint64_t ids, size_t memory_bytes, pdx_error *err)
{
    size_t most_slots = PDX_MIN(memory_bytes / sizeof *set->slots, UINT32_MAX);
    size_t capacity = PDX_MAX(PDX_MIN(ids, most_slots / 3 * 2), 1U);
    /* A small set is sparse, so that most searches end at their first slot. */
    size_t slots =
        PDX_MAX(capacity + capacity / 2 + 1, PDX_MIN(16 * capacity, (size_t)SPARSE_SLOTS));
    *set = (pdx_id_set){.slot_count = slots, .capacity = capacity};
    set->slots = pdx_alloc_table(set->slot_count * sizeof *set->slots, err);
    return set->slots != NULL;
}

void pdx_id_set_close(pdx_id_set *set)
{
    pdx_free(set->slots);
    *set = (pdx_id_set){0};
}

static size_t home_slot(const pdx_id_set *set, XXH128_hash_t key)
{
    return (key.high64 >> 32) * set->slot_count >> 32;
}

/* A key's high half is never 0, as that of an empty slot is. */
XXH128_hash_t pdx_id_key(pdx_bytes id)
{
    XXH128_hash_t key = XXH3_128bits(id.data, id.size);
    key.high64 += key.high64 == 0;
    key.low64 &= ~(uint64_t)1;
    return key;
}

XXH128_hash_t pdx_id_set_key(const pdx_id_set *set, pdx_bytes id)
{
    XXH128_hash_t key = pdx_id_key(id);
    __builtin_prefetch(&set->slots[home_slot(set, key)]);
    return key;
}

/* The key's slot, or the empty one where it belongs. */
static XXH128_hash_t *probe(const pdx_id_set *set, XXH128_hash_t key)
{
    size_t at = home_slot(set, key);
    while (set->slots[at].high64 != 0 &&
           (set->slots[at].high64 != key.high64 || (set->slots[at].low64 ^ key.low64) > 1))
        at = at + 1 == set->slot_count ? 0 : at + 1;
    return &set->slots[at];
}

bool pdx_id_set_add(pdx_id_set *set, XXH128_hash_t key)
{
    PDX_ASSERT(set->count < set->capacity);
    XXH128_hash_t *slot = probe(set, key);
    if (slot->high64 != 0)
        return false;
    *slot = key;
    set->count++;
    return true;
}

bool pdx_id_set_next(const pdx_id_set *set, size_t *at, XXH128_hash_t *key)
{
    while (*at < set->slot_count) {
        *key = set->slots[(*at)++];
        key->low64 &= ~(uint64_t)1;
        if (key->high64 != 0)
            return true;
    }
    return false;
}

bool pdx_id_set_find(pdx_id_set *set, XXH128_hash_t key)
{
    XXH128_hash_t *slot = probe(set, key);
    if (slot->high64 == 0)
        return false;
    set->found += !(slot->low64 & 1);
    slot->low64 |= 1;
    return true;
}
