/* Operations on sparse bitmaps. Their loops write every word and count only those that are not
 * zero, which avoids a branch that would be mispredicted. */
#include "query/match/sets.h"

enum { SIEVED_DOCS = 1024 };

bool pdx_set_open(pdx_docset *set, pdx_query *query)
{
    *set = (pdx_docset){pdx_query_take(query, PDX_SET_WORDS * sizeof *set->index),
                        pdx_query_take(query, PDX_SET_WORDS * sizeof *set->bits), 0, PDX_SET_WORDS};
    return set->index != NULL && set->bits != NULL;
}

void pdx_set_copy(pdx_docset *to, const pdx_docset *from)
{
    to->count = from->count;
    memcpy(to->index, from->index, from->count * sizeof *to->index);
    memcpy(to->bits, from->bits, from->count * sizeof *to->bits);
}

/* Returns the new count. */
static inline size_t append(pdx_docset *set, size_t count, uint32_t index, uint64_t bits)
{
    set->index[count] = index;
    set->bits[count] = bits;
    return count + (bits != 0);
}

void pdx_set_subtract(pdx_docset *set, const pdx_docset *part)
{
    size_t kept = 0;
    for (size_t i = 0, at = 0, count = set->count; i < count; i++) {
        uint64_t gone = at < part->count && part->index[at] == set->index[i] ? part->bits[at++] : 0;
        kept = append(set, kept, set->index[i], set->bits[i] & ~gone);
    }
    set->count = kept;
}

void pdx_set_drop_deleted(pdx_docset *set, const uint64_t *deleted)
{
    if (deleted == NULL)
        return;
    size_t kept = 0;
    for (size_t i = 0, count = set->count; i < count; i++)
        kept = append(set, kept, set->index[i], set->bits[i] & ~deleted[set->index[i]]);
    set->count = kept;
}

void pdx_set_gather(pdx_docset *set, const uint64_t *words, uint32_t first_word, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        kept = append(set, kept, first_word + (uint32_t)i, words[i]);
    set->count = kept;
}

PDX_INLINE uint64_t count_bits(const pdx_docset *set)
{
    uint64_t size = 0;
    for (size_t i = 0; i < set->count; i++)
        size += (uint64_t)__builtin_popcountll(set->bits[i]);
    return size;
}

PDX_TARGET_AVX2 static uint64_t count_bits_fast(const pdx_docset *set)
{
    return count_bits(set);
}

uint64_t pdx_set_size(const pdx_docset *set)
{
    return pdx_cpu_is_fast() ? count_bits_fast(set) : count_bits(set);
}

void pdx_set_sieve(pdx_docset *set, pdx_sieve_fn *sieve, void *context)
{
    uint32_t docs[SIEVED_DOCS];
    bool stays[SIEVED_DOCS];
    size_t kept = 0;
    for (size_t from = 0, until = 0; from < set->count; from = until) {
        size_t count = 0;
        for (; until < set->count && count + 64 <= SIEVED_DOCS; until++)
            count += pdx_set_docs(set, until, docs + count);
        sieve(context, docs, count, stays);
        for (size_t i = from, at = 0; i < until; i++) {
            uint64_t bits = 0;
            for (; at < count && docs[at] / 64 == set->index[i]; at++)
                bits |= (uint64_t)stays[at] << docs[at] % 64;
            kept = append(set, kept, set->index[i], bits);
        }
    }
    set->count = kept;
}
