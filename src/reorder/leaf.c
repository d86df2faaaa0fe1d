/* Bisection brings near-copies close, but only a gap of exactly 1 is nearly free. So a leaf is
 * ordered as a greedy tour: each document is followed by the unplaced one that shares most terms
 * with it. A candidate also pays a little for every term that it has, or else the longest documents
 * would always win.
 *
 * For each term there is a set of the leaf's documents that hold it, so a step counts what all
 * candidates share by going once through the terms of the document last placed. */
#include "reorder/leaf.h"

#include <string.h>

/* A shared term is worth this many times what any term of a candidate costs it. */
enum { SHARED_WORTH = 5 };
enum { WORDS = PDX_LEAF_DOCUMENTS / 64 };

typedef struct doc_set {
    uint64_t words[WORDS];
} doc_set;

static void flip(doc_set *set, uint32_t doc)
{
    set->words[doc / 64] ^= (uint64_t)1 << doc % 64;
}

/* The best of `unplaced` to follow the record, or the first of several. */
static uint32_t nearest(const pdx_record *record, const doc_set *holders, doc_set unplaced,
                        const uint16_t *sizes)
{
    uint16_t shared[PDX_LEAF_DOCUMENTS] = {0};
    for (unsigned word = 0; word < WORDS; word++) {
        uint16_t *counts = shared + (size_t)word * 64;
        for (uint32_t i = 0; unplaced.words[word] != 0 && i < record->count; i++)
            for (uint64_t bits = holders[record->terms[i]].words[word] & unplaced.words[word];
                 bits != 0; bits &= bits - 1)
                counts[__builtin_ctzll(bits)]++;
    }
    uint32_t best = 0;
    int32_t best_worth = INT32_MIN;
    for (unsigned word = 0; word < WORDS; word++)
        for (uint64_t bits = unplaced.words[word]; bits != 0; bits &= bits - 1) {
            uint32_t doc = word * 64 + (uint32_t)__builtin_ctzll(bits);
            int32_t worth = SHARED_WORTH * shared[doc] - sizes[doc];
            best = worth > best_worth ? doc : best;
            best_worth = worth > best_worth ? worth : best_worth;
        }
    return best;
}

void pdx_order_leaf(const pdx_part *leaf, void *term_scratch)
{
    PDX_ASSERT(leaf->file == NULL && leaf->documents <= PDX_LEAF_DOCUMENTS);
    doc_set *holders = memset(term_scratch, 0, leaf->terms * sizeof *holders);
    doc_set unplaced = {0};
    uint16_t sizes[PDX_LEAF_DOCUMENTS] = {0};
    for (uint32_t doc = 0; doc < leaf->documents; doc++) {
        const pdx_record *record = pdx_part_record(leaf, doc);
        sizes[doc] = (uint16_t)record->count;
        flip(&unplaced, doc);
        for (uint32_t i = 0; i < record->count; i++)
            flip(&holders[record->terms[i]], doc);
    }
    uint32_t tour[PDX_LEAF_DOCUMENTS];
    for (uint32_t placed = 0, doc = 0; placed < leaf->documents; placed++) {
        tour[placed] = leaf->starts[doc];
        flip(&unplaced, doc);
        doc = nearest(pdx_part_record(leaf, doc), holders, unplaced, sizes);
    }
    memcpy(leaf->starts, tour, leaf->documents * sizeof *tour);
}
