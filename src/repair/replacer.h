/* Replaces all the pairs of one round in one pass. Where two overlap, the earlier rule wins, so the
 * result is that of replacing them one rule after another. */
#ifndef PDX_REPAIR_REPLACER_H
#define PDX_REPAIR_REPLACER_H

#include "repair/chunk.h"

/* Freeing a zeroed one is harmless. Threads share it. */
typedef struct pdx_replacer {
    const pdx_pair *pairs; /* a pair's place here is its *rank* */
    uint32_t first_symbol; /* what the first of them becomes */
    unsigned slot_bits;    /* the log2 of the number of slots */
    uint32_t *slots;       /* a hash table of the pairs: 0, or an index into `pairs` plus 1 */
    uint8_t *filter;       /* 8 bits a slot, set by the pairs' hashes; it turns most others away */
} pdx_replacer;

/* pairs[i] is to become first_symbol + i. `pairs` must outlive the replacer. */
bool pdx_replacer_create(pdx_replacer *replacer, const pdx_pair *pairs, uint32_t count,
                         uint32_t first_symbol, pdx_error *err);
void pdx_replacer_free(pdx_replacer *replacer);
/* `scratch` has one entry more than the chunk has symbols. */
void pdx_replacer_apply(const pdx_replacer *replacer, pdx_chunk *chunk, uint32_t *scratch);

#endif
