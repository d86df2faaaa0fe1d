/* Writes what freq_store.h describes. The calls go in this order: _length for each document;
 * _begin; for each list, any number of _add and then _end_list; _finish. */
#ifndef PDX_CODEC_POSITIONS_FREQ_WRITER_H
#define PDX_CODEC_POSITIONS_FREQ_WRITER_H

#include "codec/positions/freq_store.h"
#include "io/block_writer.h"

typedef struct pdx_freq_writer pdx_freq_writer;

/* `index_options` is not PDX_INDEX_DOCS. From _begin to _finish, nobody else may write to `out`. */
pdx_freq_writer *pdx_freq_writer_create(pdx_index_options index_options, pdx_block_writer *out,
                                        pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_freq_writer_free(pdx_freq_writer *writer);

bool pdx_freq_writer_length(pdx_freq_writer *writer, uint32_t length, pdx_error *err);
/* The writer holds under 768 KiB plus `memory_bytes`. With less than two bytes a document, bounds
 * are looser. */
bool pdx_freq_writer_begin(pdx_freq_writer *writer, size_t memory_bytes, pdx_error *err);
/* Appends the postings last read from `source`, and takes their positions from it. */
bool pdx_freq_writer_add(pdx_freq_writer *writer, const uint32_t *docs, const uint32_t *freqs,
                         size_t count, pdx_postings *source, pdx_error *err);
bool pdx_freq_writer_end_list(pdx_freq_writer *writer, pdx_freq_ref *ref, pdx_error *err);
bool pdx_freq_writer_finish(pdx_freq_writer *writer, pdx_freq_summary *summary, pdx_error *err);

#endif
