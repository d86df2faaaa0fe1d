/* Numbers tokens by open addressing with linear probing. The table is at most half full and never
 * grows: its owner clears it instead. */
#include "analysis/token_table.h"

#include <xxhash.h>

#include "base/assert.h"
#include "base/bits.h"
#include "base/memory.h"

enum { SLOTS_PER_TOKEN = 2, LONG_BYTES_PER_TOKEN = 8 };

bool pdx_token_table_open(pdx_token_table *table, size_t capacity, pdx_error *err)
{
    PDX_ASSERT(capacity <= UINT16_MAX + 1U && (capacity & (capacity - 1)) == 0);
    *table = (pdx_token_table){
        .slots = pdx_alloc_array(capacity * SLOTS_PER_TOKEN, sizeof *table->slots, err),
        .hash_shift = 64 - pdx_log2(capacity * SLOTS_PER_TOKEN),
        .keys = pdx_alloc_array(capacity + 1, sizeof *table->keys, err),
        .count = 1,
        .capacity = capacity};
    return table->slots != NULL && table->keys != NULL;
}

void pdx_token_table_close(pdx_token_table *table)
{
    pdx_buffer_free(&table->long_tokens);
    pdx_free(table->slots);
    pdx_free(table->keys);
    *table = (pdx_token_table){0};
}

size_t pdx_token_table_memory_bytes(size_t capacity)
{
    return capacity *
           (sizeof(pdx_token_key) + SLOTS_PER_TOKEN * sizeof(uint16_t) + LONG_BYTES_PER_TOKEN);
}

bool pdx_token_table_has_room(const pdx_token_table *table, size_t tokens)
{
    return table->count + tokens < table->capacity &&
           table->long_tokens.size < table->capacity * LONG_BYTES_PER_TOKEN;
}

void pdx_token_table_clear(pdx_token_table *table)
{
    memset(table->slots, 0, table->capacity * SLOTS_PER_TOKEN * sizeof *table->slots);
    table->count = 1;
    table->long_tokens.size = 0;
}

pdx_bytes pdx_token_numbered(const pdx_token_table *table, size_t number)
{
    PDX_ASSERT(number > 0 && number < table->count);
    const pdx_token_key *key = &table->keys[number];
    if (key->high >= PDX_LONG_TOKEN_TAG)
        return (pdx_bytes){table->long_tokens.data + (uint32_t)key->high,
                           (uint8_t)(key->high >> 32)};
    unsigned bits = key->high != 0 ? 64 + pdx_bit_width(key->high) : pdx_bit_width(key->low);
    return (pdx_bytes){(const uint8_t *)key, pdx_bits_to_bytes(bits)};
}

static size_t next_slot(const pdx_token_table *table, size_t slot)
{
    return (slot + 1) & (table->capacity * SLOTS_PER_TOKEN - 1);
}

static uint16_t insert(pdx_token_table *table, size_t slot, pdx_token_key key)
{
    PDX_ASSERT(table->count < table->capacity);
    uint16_t number = (uint16_t)table->count++;
    table->slots[slot] = number;
    table->keys[number] = key;
    return number;
}

uint16_t pdx_token_number_short(pdx_token_table *table, pdx_token_key token)
{
    size_t slot = pdx_token_home_slot(token, table->hash_shift);
    for (; table->slots[slot] != 0; slot = next_slot(table, slot))
        if (pdx_token_keys_equal(table->keys[table->slots[slot]], token))
            return table->slots[slot];
    return insert(table, slot, token);
}

static bool number_long(pdx_token_table *table, pdx_bytes token, uint16_t *number, pdx_error *err)
{
    pdx_token_key key = {XXH3_64bits(token.data, token.size),
                         PDX_LONG_TOKEN_TAG | (uint64_t)token.size << 32 | table->long_tokens.size};
    size_t slot = key.low >> table->hash_shift;
    for (; (*number = table->slots[slot]) != 0; slot = next_slot(table, slot))
        if (table->keys[*number].low == key.low &&
            pdx_term_order(pdx_token_numbered(table, *number), token) == 0)
            return true;
    if (!pdx_buffer_append(&table->long_tokens, token.data, token.size, err))
        return false;
    *number = insert(table, slot, key);
    return true;
}

bool pdx_token_number(pdx_token_table *table, pdx_bytes token, uint16_t *number, pdx_error *err)
{
    PDX_ASSERT(token.size > 0 && token.size <= PDX_MAX_TERM_BYTES);
    if (token.size > PDX_TOKEN_KEY_BYTES)
        return number_long(table, token, number, err);
    pdx_token_key key = {0};
    memcpy(&key, token.data, token.size);
    *number = pdx_token_number_short(table, key);
    return true;
}
