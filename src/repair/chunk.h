/* A piece of the sequence that fits the processor's cache. It holds either whole lists or one part
 * of a single list. Each list or part ends with the symbol 0, which no rule contains, so no rule
 * reaches from one list into the next. */
#ifndef PDX_REPAIR_CHUNK_H
#define PDX_REPAIR_CHUNK_H

#include "repair/grammar.h"

enum { PDX_CHUNK_SYMBOLS = 32768, PDX_LEAST_CHUNK_SYMBOLS = 4 };

typedef struct pdx_chunk_head {
    uint64_t number;       /* its place in the sequence */
    uint32_t packed_bytes; /* its size on disk, this head included */
    uint32_t count;        /* of symbols, the zeros included */
    uint32_t lists;        /* how many it holds; 1 for a part */
    /* For a part: the whole list's length, and the sum and number of the gaps before the part. */
    uint32_t whole_length, sum_before, length_before;
} pdx_chunk_head;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_chunk {
    pdx_chunk_head head;
    uint32_t *symbols;
    uint32_t *spare;   /* as large as `symbols`, for rewriting them */
    uint32_t *lengths; /* of each whole list, in gaps */
    uint8_t *packed;   /* the form on disk: the head, then the symbols and lengths */
} pdx_chunk;

bool pdx_chunk_create(pdx_chunk *chunk, uint32_t capacity, pdx_error *err);
void pdx_chunk_free(pdx_chunk *chunk);
/* Fills `packed`, and returns its size. */
size_t pdx_chunk_pack(pdx_chunk *chunk);
void pdx_chunk_unpack(pdx_chunk *chunk);
/* Makes the first `count` entries of `spare` the symbols. */
void pdx_chunk_swap(pdx_chunk *chunk, size_t count);
/* Expands the rules from `cut` on. The result must be no longer than the chunk once was. */
void pdx_chunk_unroll(pdx_chunk *chunk, const pdx_grammar *grammar, uint32_t cut);

#endif
