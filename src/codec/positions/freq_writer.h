/* Writes what freq_store.h describes. The calls go in this order: _lengths for each document;
 * _begin; for each list, any number of _add and then _end_list; _finish. */
#ifndef PDX_CODEC_POSITIONS_FREQ_WRITER_H
#define PDX_CODEC_POSITIONS_FREQ_WRITER_H

#include "codec/positions/freq_store.h"
#include "io/block_writer.h"

typedef struct pdx_freq_writer pdx_freq_writer;

typedef struct pdx_freq_options {
    pdx_index_options index_options; /* not PDX_INDEX_DOCS */
    uint32_t named_fields;           /* 0 in an index without --fields */
    bool impacts;                    /* the frequencies are weights */
} pdx_freq_options;

/* From _begin to _finish, nobody else may write to `out`. */
pdx_freq_writer *pdx_freq_writer_create(pdx_freq_options options, pdx_block_writer *out,
                                        pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_freq_writer_free(pdx_freq_writer *writer);

/* Takes the next document's length in each field. */
bool pdx_freq_writer_lengths(pdx_freq_writer *writer, const uint32_t *lengths, pdx_error *err);
/* The writer holds under 768 KiB plus `memory_bytes`. With less than two bytes a document, bounds
 * are looser. */
bool pdx_freq_writer_begin(pdx_freq_writer *writer, size_t memory_bytes, pdx_error *err);
/* Between lists: sets the field of those that follow, at first 0. Each change may take a pass over
 * the lengths, so a field's lists should come together. */
void pdx_freq_writer_select(pdx_freq_writer *writer, uint32_t field);
/* Appends the postings last read from `source`, and takes their positions from it. */
bool pdx_freq_writer_add(pdx_freq_writer *writer, const uint32_t *docs, const uint32_t *freqs,
                         size_t count, pdx_postings *source, pdx_error *err);
bool pdx_freq_writer_end_list(pdx_freq_writer *writer, pdx_freq_ref *ref, pdx_error *err);
bool pdx_freq_writer_finish(pdx_freq_writer *writer, pdx_freq_summary *summary, pdx_error *err);

#endif
