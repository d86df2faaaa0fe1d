/* A set of document ids, each known by 127 bits of its hash. */
#ifndef PDX_INDEX_WRITER_DELETING_ID_SET_H
#define PDX_INDEX_WRITER_DELETING_ID_SET_H

#include <xxhash.h>

#include "postings/postings.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_id_set {
    XXH128_hash_t *slots; /* keys, whose lowest bit tells whether the id has been found */
    size_t slot_count;
    size_t count, capacity; /* the ids in the set, and the most that it takes */
    size_t found;           /* how many of them pdx_id_set_find has found */
} pdx_id_set;

/* With room for `ids`, or for as many as fit. */
bool pdx_id_set_open(pdx_id_set *set, uint64_t ids, size_t memory_bytes, pdx_error *err);
void pdx_id_set_close(pdx_id_set *set);
/* An id's key: its hash, with a high half that is not 0 and a lowest bit that is. */
XXH128_hash_t pdx_id_key(pdx_bytes id);
/* The same. It also prefetches the key's slot, so a large set is faster if keys wait a while. */
XXH128_hash_t pdx_id_set_key(const pdx_id_set *set, pdx_bytes id);
/* For a set that is not full. False if the id was there. */
bool pdx_id_set_add(pdx_id_set *set, XXH128_hash_t key);
/* Gives in *key the next key from slot *at on, and moves past it. False if there is none. */
bool pdx_id_set_next(const pdx_id_set *set, size_t *at, XXH128_hash_t *key);
/* The first time that an id is found, it counts in `found`. */
bool pdx_id_set_find(pdx_id_set *set, XXH128_hash_t key);

#endif
