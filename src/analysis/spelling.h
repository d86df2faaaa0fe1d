/* Collects the bytes of a token of any length in constant space, and gives the form that is stored.
 * A pdx_spelling starts zeroed, and can be copied by value. */
#ifndef PDX_ANALYSIS_SPELLING_H
#define PDX_ANALYSIS_SPELLING_H

#include <utf8proc.h>

#include "analysis/term.h"
#include "base/compiler.h"

enum {
    /* A token of over PDX_MAX_TERM_BYTES keeps at least this many of its first bytes. */
    PDX_KEPT_TOKEN_BYTES = 219,
    PDX_TOKEN_HASH_BYTES = 16,
    PDX_SPELLING_BLOCK_BYTES = 1024,
};

typedef struct pdx_spelling {
    size_t size;                      /* how many bytes of the token wait in `block` */
    bool hashed;                      /* earlier bytes have gone into the hash */
    uint8_t term[PDX_MAX_TERM_BYTES]; /* once `hashed`, the token's first bytes */
    /* The hash so far, the bytes after it, and room for one more character. */
    uint8_t block[PDX_TOKEN_HASH_BYTES + PDX_SPELLING_BLOCK_BYTES + 4];
} pdx_spelling;

/* For pdx_spelling_advance: empties a full block into the hash. */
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

/* Appends a character. */
PDX_INLINE void pdx_spell(pdx_spelling *spelling, int32_t point)
{
    uint8_t *end = pdx_spelling_end(spelling);
    *end = (uint8_t)point;
    pdx_spelling_advance(spelling, point < 0x80 ? 1 : (size_t)utf8proc_encode_char(point, end));
}

/* Ends the token and gives it, shortened if it is long. Valid until the next token begins. */
pdx_bytes pdx_spelling_finish(pdx_spelling *spelling);

bool pdx_term_is_shortened(pdx_bytes term);
/* Writes the stored form of a whole token to `out`, which has room for PDX_MAX_TERM_BYTES, and
 * returns its size. A pdx_shorten_fn. */
size_t pdx_token_shorten(const uint8_t *token, size_t size_bytes, uint8_t *out);

#endif
