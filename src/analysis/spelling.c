/* Shortens a token of over PDX_MAX_TERM_BYTES to
 *
 *     its first 219 to 222 bytes, cut between characters | '#' | 32 hexadecimal digits of a hash
 *
 * The hash starts as 16 zero bytes. For each block of 1,024 bytes of the token, and for the rest,
 * it becomes the XXH3-128 of itself followed by those bytes. So a token need never be held whole,
 * and its hash does not depend on how its bytes arrived. Indexes hold these terms, so none of this
 * may change. */
#include "analysis/spelling.h"

#include <xxhash.h>

#include "base/bytes.h"

enum { SUFFIX_BYTES = 1 + 2 * PDX_TOKEN_HASH_BYTES };

_Static_assert(PDX_KEPT_TOKEN_BYTES + 3 + SUFFIX_BYTES == PDX_MAX_TERM_BYTES,
               "the cut moves back over at most 3 bytes of a character");

/* Hashes the first `size_bytes` that wait. The first time, it saves the token's beginning. */
static void hash_bytes(pdx_spelling *spelling, size_t size_bytes)
{
    if (!spelling->hashed) {
        memcpy(spelling->term, spelling->block + PDX_TOKEN_HASH_BYTES, PDX_MAX_TERM_BYTES);
        memset(spelling->block, 0, PDX_TOKEN_HASH_BYTES);
        spelling->hashed = true;
    }
    XXH128_hash_t hash = XXH3_128bits(spelling->block, PDX_TOKEN_HASH_BYTES + size_bytes);
    pdx_store64(spelling->block, hash.low64);
    pdx_store64(spelling->block + 8, hash.high64);
}

void pdx_spelling_hash_block(pdx_spelling *spelling)
{
    uint8_t *bytes = spelling->block + PDX_TOKEN_HASH_BYTES;
    hash_bytes(spelling, PDX_SPELLING_BLOCK_BYTES);
    spelling->size -= PDX_SPELLING_BLOCK_BYTES;
    memcpy(bytes, bytes + PDX_SPELLING_BLOCK_BYTES, spelling->size);
}

static pdx_bytes shortened_term(pdx_spelling *spelling)
{
    static const uint8_t digits[] = "0123456789abcdef";
    hash_bytes(spelling, spelling->size);
    size_t size = PDX_MAX_TERM_BYTES - SUFFIX_BYTES;
    while (size > PDX_KEPT_TOKEN_BYTES && (spelling->term[size] & 0xC0) == 0x80)
        size--;
    spelling->term[size++] = '#';
    for (size_t i = 0; i < PDX_TOKEN_HASH_BYTES; i++) {
        spelling->term[size++] = digits[spelling->block[i] >> 4];
        spelling->term[size++] = digits[spelling->block[i] & 15];
    }
    return (pdx_bytes){spelling->term, size};
}

pdx_bytes pdx_spelling_finish(pdx_spelling *spelling)
{
    pdx_bytes term = {spelling->block + PDX_TOKEN_HASH_BYTES, spelling->size};
    if (spelling->hashed || spelling->size > PDX_MAX_TERM_BYTES)
        term = shortened_term(spelling);
    spelling->size = 0;
    spelling->hashed = false;
    return term;
}

bool pdx_term_is_shortened(pdx_bytes term)
{
    return term.size >= PDX_KEPT_TOKEN_BYTES + SUFFIX_BYTES &&
           term.data[term.size - SUFFIX_BYTES] == '#';
}

size_t pdx_token_shorten(const uint8_t *token, size_t size_bytes, uint8_t *out)
{
    pdx_spelling spelling = {0};
    for (size_t i = 0; i < size_bytes; i++) {
        *pdx_spelling_end(&spelling) = token[i];
        pdx_spelling_advance(&spelling, 1);
    }
    pdx_bytes term = pdx_spelling_finish(&spelling);
    memcpy(out, term.data, term.size);
    return term.size;
}
