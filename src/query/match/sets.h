/* Operations on sets of documents. */
#ifndef PDX_QUERY_MATCH_SETS_H
#define PDX_QUERY_MATCH_SETS_H

#include "codec/cursor/docset.h"
#include "query/query.h"

/* The capacity of every set of a query. */
enum { PDX_SET_WORDS = 1024 };

bool pdx_set_open(pdx_docset *set, pdx_query *query);
void pdx_set_copy(pdx_docset *to, const pdx_docset *from);
/* `part` lies within `set`. */
void pdx_set_subtract(pdx_docset *set, const pdx_docset *part);
/* Takes out the documents of a bitmap, which may be NULL. */
void pdx_set_drop_deleted(pdx_docset *set, const uint64_t *deleted);
/* Replaces the set by `count` words of a bitmap, the first of which is `first_word`. */
void pdx_set_gather(pdx_docset *set, const uint64_t *words, uint32_t first_word, size_t count);
uint64_t pdx_set_size(const pdx_docset *set);

/* Writes the docids of the set's entry `i`, and returns their number. */
static inline size_t pdx_set_docs(const pdx_docset *set, size_t i, uint32_t *docs)
{
    size_t count = 0;
    for (uint64_t bits = set->bits[i]; bits != 0; bits &= bits - 1)
        docs[count++] = set->index[i] * 64 + (uint32_t)__builtin_ctzll(bits);
    return count;
}

/* Decides for each of some increasing documents whether it stays. */
typedef void pdx_sieve_fn(void *context, const uint32_t *docs, size_t count, bool *stays);
/* Leaves in the set the documents that `sieve` lets stay. */
void pdx_set_sieve(pdx_docset *set, pdx_sieve_fn *sieve, void *context);

#endif
