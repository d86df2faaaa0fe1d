/* A small hash table that numbers words from 1, in the order they first come. A word of up to 16
 * bytes is its own key, so two multiplications hash it and two comparisons find it. No word holds a
 * zero byte. */
#ifndef PDX_ANALYSIS_TOKEN_TABLE_H
#define PDX_ANALYSIS_TOKEN_TABLE_H

#include "analysis/term.h"
#include "base/buffer.h"
#include "base/compiler.h"

enum { PDX_TOKEN_KEY_BYTES = 16 };

/* A short word padded with zeros. For a longer one: its hash, and where it is in `long_words`. */
typedef struct pdx_token_key {
    uint64_t low, high;
} pdx_token_key;

/* Closing a zeroed one is harmless. */
typedef struct pdx_token_table {
    uint16_t *slots; /* numbers, probed linearly; 0 is empty */
    unsigned hash_shift;
    pdx_token_key *keys; /* by number; keys[0] matches nothing */
    size_t count;        /* the next number */
    size_t capacity;
    pdx_buffer long_words;
} pdx_token_table;

/* `capacity` is a power of two, at most 65,536. Close it even if this fails. */
bool pdx_token_table_open(pdx_token_table *table, size_t capacity, pdx_error *err);
void pdx_token_table_close(pdx_token_table *table);
size_t pdx_token_table_memory_bytes(size_t capacity);
/* The caller adds no word without asking. */
bool pdx_token_table_has_room(const pdx_token_table *table, size_t words);
void pdx_token_table_clear(pdx_token_table *table);

/* Both add the word if it is new. */
uint16_t pdx_token_number_short(pdx_token_table *table, pdx_token_key word);
bool pdx_token_number(pdx_token_table *table, pdx_bytes word, uint16_t *number, pdx_error *err);
/* Valid until a word is added, with 16 readable bytes after it. */
pdx_bytes pdx_token_numbered(const pdx_token_table *table, size_t number);

PDX_INLINE size_t pdx_token_home_slot(pdx_token_key word, unsigned hash_shift)
{
    return (word.low * 0x9E3779B97F4A7C15U + word.high * 0xD6E8FEB86659FD93U) >> hash_shift;
}

PDX_INLINE bool pdx_token_keys_equal(pdx_token_key a, pdx_token_key b)
{
    return ((a.low ^ b.low) | (a.high ^ b.high)) == 0;
}

#endif
