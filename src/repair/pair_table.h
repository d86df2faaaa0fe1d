/* Counts pairs of neighbouring symbols in a table of fixed capacity. Once a stripe of it (see
 * below) is full, that stripe counts only the pairs that it already holds.
 *
 * Which pairs get in depends on the order of insertion, and that must not depend on the threads.
 * So the table is split into stripes by hash, and each stripe admits the chunks in turn: threads
 * follow each other through the stripes like cars through a wash. */
#ifndef PDX_REPAIR_PAIR_TABLE_H
#define PDX_REPAIR_PAIR_TABLE_H

#include "repair/grammar.h"

enum { PDX_PAIR_TABLE_BYTES_PER_PAIR = 32 };

typedef struct pdx_counted_pair {
    pdx_pair pair;
    uint64_t count;
} pdx_counted_pair;

typedef struct pdx_pair_table pdx_pair_table;

static inline uint64_t pdx_pair_hash(uint64_t packed_pair)
{
    return (packed_pair ^ packed_pair >> 29) * 0x9E3779B97F4A7C15U;
}

/* With `narrow` it leaves out the pairs that end in a gap too large for a mask. */
pdx_pair_table *pdx_pair_table_create(size_t capacity, bool narrow, pdx_error *err);
void pdx_pair_table_free(pdx_pair_table *table);

/* Counts a chunk's pairs, except those with a zero, which ends a list. In a a a, (a a) counts once.
 * `turn` numbers the chunks from 0 after each drain; none may be left out, as later ones wait for
 * it. `scratch` has room for `count` + 16 entries, and `places` for `count`. Returns false if a
 * pair found no room. */
bool pdx_pair_table_count(pdx_pair_table *table, uint64_t turn, const uint32_t *symbols,
                          size_t count, uint64_t *scratch, uint32_t *places);

/* Receives a pair, and returns the least count that is still of interest. */
typedef uint64_t pdx_pair_fn(void *context, pdx_counted_pair found);
/* Hands over the pairs that are of interest, in no useful order, and empties the table. */
void pdx_pair_table_drain(pdx_pair_table *table, uint64_t least_count, pdx_pair_fn *each,
                          void *context);

#endif
