/* Writes a term dictionary in bounded memory. All terms are added, then their lists are placed in
 * the same order, then the term dictionary is finished. */
#ifndef PDX_INDEX_TERMDICT_TERMDICT_WRITER_H
#define PDX_INDEX_TERMDICT_TERMDICT_WRITER_H

#include "index/termdict/termdict_format.h"

typedef struct pdx_termdict_writer pdx_termdict_writer;

/* It holds under 2 MiB. */
pdx_termdict_writer *pdx_termdict_writer_create(pdx_index_options index_options,
                                                uint32_t payload_bytes, pdx_temp_dir *temp_dir,
                                                pdx_error *err);
void pdx_termdict_writer_free(pdx_termdict_writer *writer);

/* Terms come in byte order. */
bool pdx_termdict_writer_add(pdx_termdict_writer *writer, pdx_bytes term, const pdx_freq_ref *freqs,
                             pdx_error *err);
/* Tells where the next term's list lies. It is a pdx_list_positiond_fn whose context is the writer.
 */
bool pdx_termdict_writer_place(void *context, const pdx_list_ref *ref, pdx_error *err);
bool pdx_termdict_writer_finish(pdx_termdict_writer *writer, pdx_block_writer *out,
                                pdx_termdict_summary *summary, pdx_error *err);

#endif
