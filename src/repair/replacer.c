/* Replaces a round's pairs in a chunk, in four tight loops: the filter finds the places that may
 * hold a pair, the hash table confirms them, overlaps are resolved by rank, and the holes are
 * closed up.
 *
 * With the pairs A = (2 3) and B = (1 2), in that order, 1 2 3 1 2 becomes 1 A B: at the front B
 * overlaps A, and A is the earlier. */
#include "repair/replacer.h"

#include "base/bits.h"
#include "base/memory.h"
#include "repair/pair_table.h"

/* Takes the place of a replaced pair's right symbol, until the chunk is closed up. */
#define HOLE UINT32_MAX

enum { LEAST_SLOT_BITS = 12 };

bool pdx_replacer_create(pdx_replacer *replacer, const pdx_pair *pairs, uint32_t count,
                         uint32_t first_symbol, pdx_error *err)
{
    unsigned bits = pdx_bit_width(count | (1U << (LEAST_SLOT_BITS - 2))) + 1;
    size_t size = (size_t)1 << bits;
    *replacer = (pdx_replacer){pairs, first_symbol, bits,
                               pdx_alloc_array(size, sizeof(uint32_t), err), pdx_alloc(size, err)};
    if (replacer->slots == NULL || replacer->filter == NULL)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t bit = pdx_pair_hash(pdx_load64(&pairs[i])) >> (61 - bits);
        size_t slot = bit / 8;
        replacer->filter[slot] |= (uint8_t)(1U << bit % 8);
        while (replacer->slots[slot] != 0)
            slot = (slot + 1) & (size - 1);
        replacer->slots[slot] = i + 1;
    }
    return true;
}

void pdx_replacer_free(pdx_replacer *replacer)
{
    pdx_free(replacer->slots);
    pdx_free(replacer->filter);
    *replacer = (pdx_replacer){0};
}

/* Lists the places whose pair passes the filter. */
static size_t find_suspects(const pdx_replacer *replacer, const uint32_t *symbols, size_t count,
                            uint32_t *places)
{
    const uint8_t *filter = replacer->filter;
    unsigned shift = 61 - replacer->slot_bits;
    size_t found = 0;
    for (uint32_t i = 0; i + 1 < count; i++) {
        uint64_t bit = pdx_pair_hash(pdx_load64(symbols + i)) >> shift;
        places[found] = i;
        found += filter[bit / 8] >> bit % 8 & 1;
    }
    return found;
}

/* Keeps the places that do hold a pair, and gives each one's number in `pairs`, plus 1. */
static size_t confirm(const pdx_replacer *replacer, const uint32_t *symbols, uint32_t *places,
                      size_t count, uint32_t *ranks)
{
    size_t mask = ((size_t)1 << replacer->slot_bits) - 1;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t key = pdx_load64(symbols + places[i]);
        size_t slot = pdx_pair_hash(key) >> (64 - replacer->slot_bits);
        uint32_t rank;
        while ((rank = replacer->slots[slot]) != 0 && pdx_load64(&replacer->pairs[rank - 1]) != key)
            slot = (slot + 1) & mask;
        places[found] = places[i];
        ranks[found] = rank;
        found += rank != 0;
    }
    return found;
}

/* In a chain of overlapping matches whose ranks fall, the last wins, and so does every second one
 * before it. The match that overlaps it on the right loses. */
static void substitute(uint32_t *symbols, const uint32_t *places, const uint32_t *ranks,
                       size_t count, uint32_t first_symbol)
{
    for (size_t first = 0; first < count;) {
        size_t last = first;
        while (places[last + 1] == places[last] + 1 && ranks[last + 1] < ranks[last])
            last++;
        for (size_t i = first + (last - first) % 2; i <= last; i += 2) {
            symbols[places[i]] = first_symbol + ranks[i] - 1;
            symbols[places[i] + 1] = HOLE;
        }
        first = last + 1 + (places[last + 1] == places[last] + 1);
    }
}

void pdx_replacer_apply(const pdx_replacer *replacer, pdx_chunk *chunk, uint32_t *scratch)
{
    uint32_t *symbols = chunk->symbols;
    size_t count = chunk->head.count;
    size_t matches = find_suspects(replacer, symbols, count, scratch);
    matches = confirm(replacer, symbols, scratch, matches, chunk->spare);
    if (matches == 0)
        return;
    scratch[matches] = 0; /* overlaps nothing */
    substitute(symbols, scratch, chunk->spare, matches, replacer->first_symbol);
    size_t kept = scratch[0];
    for (size_t i = kept; i < count; i++) {
        uint32_t symbol = symbols[i];
        symbols[kept] = symbol;
        kept += symbol != HOLE;
    }
    chunk->head.count = (uint32_t)kept;
}
