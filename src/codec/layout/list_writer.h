/* Turns a segment's lists into blocks, in bounded memory.
 *
 * The lists arrive one after another and go to disk as chunks of gaps. Finishing learns the
 * grammar, cuts it, codes the symbols and packs the lists into blocks. The bytes written depend
 * on the lists and the options, never on `threads`. */
#ifndef PDX_CODEC_LAYOUT_LIST_WRITER_H
#define PDX_CODEC_LAYOUT_LIST_WRITER_H

#include "base/observer.h"
#include "codec/docids/settings.h"
#include "codec/layout/list_summary.h"

struct pdx_block_writer;
struct pdx_temp_dir;

typedef struct pdx_list_writer pdx_list_writer;

typedef struct pdx_list_writer_options {
    pdx_list_settings settings;
    uint32_t documents; /* the number of documents in the segment */
    struct pdx_temp_dir *temp_dir;
    size_t memory_bytes; /* for pdx_list_writer_finish; until then the writer holds under 2 MiB */
    unsigned threads;    /* the most to use; fewer if memory is short */
    const pdx_observer *observer;
    /* These four are passed on to the codec, as in pdx_training_options. */
    uint32_t pairs_per_round;
    bool rules_given;
    uint32_t rules;
    bool provisional;
    bool scanned; /* queries decode most of each list, as on an index of impacts */
    /* For tests, which want small limits; 0 is the default of each. */
    uint32_t chunk_symbols;  /* the capacity of a chunk */
    uint32_t table_pairs;    /* the capacity of Re-Pair's table of pairs */
    uint64_t sample_symbols; /* the size of the sample that rules are learned from */
    bool never_inline;       /* even the shortest list gets a page */
} pdx_list_writer_options;

pdx_list_writer *pdx_list_writer_create(const pdx_list_writer_options *options, pdx_error *err);
/* Appends to the current list. Documents increase strictly and are below `documents`. */
bool pdx_list_writer_add(pdx_list_writer *writer, const uint32_t *docs, size_t count,
                         pdx_error *err);
/* Ends the current list, which must not be empty. */
bool pdx_list_writer_end_list(pdx_list_writer *writer, pdx_error *err);
/* Appends the list blocks, the model and the directory to `out`. */
bool pdx_list_writer_finish(pdx_list_writer *writer, struct pdx_block_writer *out,
                            pdx_list_placed_fn *placed, void *context, pdx_list_summary *summary,
                            pdx_error *err);
void pdx_list_writer_free(pdx_list_writer *writer);

#endif
