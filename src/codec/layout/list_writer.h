/* Turns a segment's lists into blocks, in bounded memory.
 *
 * The lists arrive one after another and go to disk as chunks of gaps. Finishing learns the
 * grammar, cuts it, codes the symbols and packs the lists into blocks. The bytes written depend
 * on the lists and the options, never on `threads`. */
#ifndef PDX_CODEC_LAYOUT_LIST_WRITER_H
#define PDX_CODEC_LAYOUT_LIST_WRITER_H

#include "base/observer.h"
#include "codec/docids/settings.h"

struct pdx_block_writer;
struct pdx_temp_dir;

typedef struct pdx_list_writer pdx_list_writer;

typedef struct pdx_list_writer_options {
    pdx_list_settings settings;
    uint32_t documents;
    struct pdx_temp_dir *temp_dir;
    size_t memory_bytes; /* for pdx_list_writer_finish; until then the writer holds under 2 MiB */
    unsigned threads;
    const pdx_observer *observer;
    uint32_t pairs_per_round; /* the paper's k; 0 for the default */
    bool rules_given;         /* keep the first `rules` rules, not the best cut */
    uint32_t rules;
    bool provisional; /* the segment will be merged, so a small sample will do */
    /* For tests; 0 derives them from memory_bytes. */
    uint32_t chunk_symbols;
    uint32_t table_pairs;
    uint64_t sample_symbols;
    bool never_inline;
} pdx_list_writer_options;

/* What a segment records of its lists, to open them and for `stats`. */
typedef struct pdx_list_summary {
    uint64_t first_block; /* in the file: list_blocks blocks, then the model, then the directory */
    uint64_t list_blocks;
    uint64_t model_bytes; /* dictionary and code tables */
    uint64_t directory_bytes;
    uint64_t total_blocks; /* of all three */
    uint64_t inline_bits;
    uint64_t postings;
    uint64_t symbols;
    uint64_t bitmap_postings;
    uint64_t rules, max_rule_height;
    uint64_t rules_before_cut, max_rule_height_before_cut;
    uint64_t rounds;
} pdx_list_summary;

/* Receives every list's place, in the order added, from one thread at a time. It must not write
 * to the block writer. */
typedef bool pdx_list_placed_fn(void *context, const pdx_list_ref *ref, pdx_error *err);

pdx_list_writer *pdx_list_writer_create(const pdx_list_writer_options *options, pdx_error *err);
/* Appends to the current list. Documents increase strictly and are below `documents`. */
bool pdx_list_writer_add(pdx_list_writer *writer, const uint32_t *docs, size_t count,
                         pdx_error *err);
/* Ends the current list, which must not be empty. */
bool pdx_list_writer_end_list(pdx_list_writer *writer, pdx_error *err);
/* Appends all three parts to `out`. */
bool pdx_list_writer_finish(pdx_list_writer *writer, struct pdx_block_writer *out,
                            pdx_list_placed_fn *placed, void *context, pdx_list_summary *summary,
                            pdx_error *err);
void pdx_list_writer_free(pdx_list_writer *writer);

#endif
