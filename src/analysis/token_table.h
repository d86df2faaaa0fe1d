/* A small hash table that numbers tokens from 1, in the order they first come. A token of up to 16
 * bytes is its own key, so two multiplications hash it and two comparisons find it. No token holds
 * a zero byte. */
#ifndef PDX_ANALYSIS_TOKEN_TABLE_H
#define PDX_ANALYSIS_TOKEN_TABLE_H

#include "analysis/term.h"
#include "base/buffer.h"
#include "base/compiler.h"

enum { PDX_TOKEN_KEY_BYTES = 16 };

/* A short token padded with zeros. For a longer one: its hash, and where it is in `long_tokens`. */
typedef struct pdx_token_key {
    uint64_t low, high;
} pdx_token_key;

/* The key of a long token has its hash in `low`. In `high` it has 0xFF in the top byte, its size
 * from bit 32, and its offset in `long_tokens` below that. No UTF-8 holds 0xFF, so no short token
 * has such a key. */
#define PDX_LONG_TOKEN_TAG ((uint64_t)0xFF << 56)

/* Closing a zeroed one is harmless. */
typedef struct pdx_token_table {
    uint16_t *slots;        /* the hash table: token numbers, probed linearly; 0 is empty */
    unsigned hash_shift;    /* turns a 64-bit hash into a slot */
    pdx_token_key *keys;    /* the key of each number; keys[0] matches no token */
    size_t count;           /* the number that the next token will get */
    size_t capacity;        /* all numbers are below this */
    pdx_buffer long_tokens; /* the bytes of the tokens that are too long to be keys */
} pdx_token_table;

/* `capacity` is a power of two, at most 65,536. Close it even if this fails. */
bool pdx_token_table_open(pdx_token_table *table, size_t capacity, pdx_error *err);
void pdx_token_table_close(pdx_token_table *table);
size_t pdx_token_table_memory_bytes(size_t capacity);
/* Whether so many more tokens may be added. The functions below do not check. */
bool pdx_token_table_has_room(const pdx_token_table *table, size_t tokens);
void pdx_token_table_clear(pdx_token_table *table);

/* Both give the token's number, and add the token if it has none. */
uint16_t pdx_token_number_short(pdx_token_table *table, pdx_token_key token);
bool pdx_token_number(pdx_token_table *table, pdx_bytes token, uint16_t *number, pdx_error *err);
/* Valid until a token is added, with 16 readable bytes after it. */
pdx_bytes pdx_token_numbered(const pdx_token_table *table, size_t number);

/* The slot at which the search for a short token starts. */
PDX_INLINE size_t pdx_token_home_slot(pdx_token_key token, unsigned hash_shift)
{
    return (token.low * 0x9E3779B97F4A7C15U + token.high * 0xD6E8FEB86659FD93U) >> hash_shift;
}

PDX_INLINE bool pdx_token_keys_equal(pdx_token_key a, pdx_token_key b)
{
    return ((a.low ^ b.low) | (a.high ^ b.high)) == 0;
}

#endif
