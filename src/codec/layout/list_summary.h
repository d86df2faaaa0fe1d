/* What writing a segment's lists hands back: a summary of them all, and the place of each. */
#ifndef PDX_CODEC_LAYOUT_LIST_SUMMARY_H
#define PDX_CODEC_LAYOUT_LIST_SUMMARY_H

#include "base/error.h"
#include "codec/docids/settings.h"

/* What a segment records of its lists, to open them and for `stats`. */
typedef struct pdx_list_summary {
    uint64_t
        first_block; /* in the file; the lists come first, then the model, then the directory */
    uint64_t list_blocks; /* the blocks that hold pages */
    uint64_t model_bytes; /* the size of the codec's model: rule dictionary and code tables */
    uint64_t
        directory_bytes;   /* the size of the directory, which has an entry for each list block */
    uint64_t total_blocks; /* the blocks of all three parts */
    uint64_t inline_bits;  /* the size of the lists that lie in the term dictionary */
    uint64_t postings;     /* the total length of the lists */
    uint64_t symbols;      /* the codewords written */
    uint64_t bitmap_postings;                              /* the postings that lie in bitmaps */
    uint64_t rules, max_rule_height;                       /* of the grammar that is stored */
    uint64_t rules_before_cut, max_rule_height_before_cut; /* of the grammar that was learned */
    uint64_t rounds;                                       /* the rounds of Re-Pair that were run */
} pdx_list_summary;

/* Receives every list's place, in the order added, from one thread at a time. It must not write
 * to the block writer. */
typedef bool pdx_list_placed_fn(void *context, const pdx_list_ref *ref, pdx_error *err);

#endif
