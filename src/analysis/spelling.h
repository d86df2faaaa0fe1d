/* Collects the bytes of a word of any length in constant space, and gives its term. A long word is
 * hashed in blocks, each together with the hash of those before it. It can be copied by value. */
#ifndef PDX_ANALYSIS_SPELLING_H
#define PDX_ANALYSIS_SPELLING_H

#include "analysis/analyzer.h"

enum { PDX_TOKEN_HASH_BYTES = 16, PDX_SPELLING_BLOCK_BYTES = 1024 };

typedef struct pdx_spelling {
    size_t size; /* of the bytes not yet hashed */
    bool hashed;
    uint8_t term[PDX_MAX_TERM_BYTES];
    /* The hash so far, the bytes after it, and room for one more character. */
    uint8_t block[PDX_TOKEN_HASH_BYTES + PDX_SPELLING_BLOCK_BYTES + 4];
} pdx_spelling;

void pdx_spelling_hash_block(pdx_spelling *spelling);

/* Where the next character goes. */
static inline uint8_t *pdx_spelling_end(pdx_spelling *spelling)
{
    return spelling->block + PDX_TOKEN_HASH_BYTES + spelling->size;
}

/* Takes in the 1 to 4 bytes written at the end. */
static inline void pdx_spelling_advance(pdx_spelling *spelling, size_t size_bytes)
{
    spelling->size += size_bytes;
    if (spelling->size > PDX_SPELLING_BLOCK_BYTES)
        pdx_spelling_hash_block(spelling);
}

/* Ends the word. The term is valid until the next word begins. */
pdx_bytes pdx_spelling_finish(pdx_spelling *spelling);

bool pdx_term_is_shortened(pdx_bytes term);

#endif
