/* The table starts at a size that most documents fit, and grows fourfold, so that what it leaves
 * behind in the arena is small. */
#include "query/feedback/term_counts.h"

#include <stdlib.h>

enum { FIRST_CAPACITY = PDX_MOST_COUNTED_TERMS / 64 };

static pdx_bytes term_of(const pdx_term_count *entry)
{
    return (pdx_bytes){entry->bytes, entry->size};
}

/* The term's slot, or the empty one that it would take. */
static uint16_t *find(const pdx_term_counts *counts, pdx_bytes term)
{
    size_t mask = 2 * counts->capacity - 1;
    size_t at = XXH3_64bits(term.data, term.size) & mask;
    while (counts->slots[at] != 0 &&
           pdx_term_order(term_of(&counts->at[counts->slots[at] - 1]), term) != 0)
        at = (at + 1) & mask;
    return &counts->slots[at];
}

static bool grow(pdx_term_counts *counts)
{
    size_t capacity = PDX_MAX(4 * counts->capacity, (size_t)FIRST_CAPACITY);
    const pdx_term_count *before = counts->at;
    pdx_term_count *entries = pdx_query_take(counts->query, capacity * sizeof *entries);
    uint16_t *slots = pdx_query_take_zeroed(counts->query, 2 * capacity * sizeof *slots);
    if (entries == NULL || slots == NULL)
        return false;
    *counts = (pdx_term_counts){counts->query, entries, counts->count, capacity, slots};
    for (size_t i = 0; i < counts->count; i++) {
        entries[i] = before[i];
        *find(counts, term_of(&entries[i])) = (uint16_t)(i + 1);
    }
    return true;
}

bool pdx_term_counts_add(pdx_term_counts *counts, pdx_bytes term)
{
    PDX_ASSERT(counts->count < PDX_MOST_COUNTED_TERMS);
    if (counts->count == counts->capacity && !grow(counts))
        return false;
    uint16_t *slot = find(counts, term);
    if (*slot == 0) {
        uint8_t *copy = pdx_query_take(counts->query, term.size);
        if (copy == NULL)
            return false;
        counts->at[counts->count++] =
            (pdx_term_count){memcpy(copy, term.data, term.size), (uint32_t)term.size, 0};
        *slot = (uint16_t)counts->count;
    }
    pdx_term_count *entry = &counts->at[*slot - 1];
    entry->freq += entry->freq < UINT32_MAX;
    return true;
}

static int by_falling_freq(const void *a, const void *b)
{
    const pdx_term_count *x = a, *y = b;
    return x->freq != y->freq ? (x->freq < y->freq) - (x->freq > y->freq)
                              : pdx_term_order(term_of(x), term_of(y));
}

void pdx_term_counts_sort(pdx_term_counts *counts)
{
    if (counts->count > 0)
        qsort(counts->at, counts->count, sizeof *counts->at, by_falling_freq);
}
