/* Writes a segment's document names, in bounded memory. */
#ifndef PDX_INDEX_DOCNAMES_DOCNAMES_WRITER_H
#define PDX_INDEX_DOCNAMES_DOCNAMES_WRITER_H

#include "index/docnames/docnames_format.h"
#include "io/block_writer.h"

typedef struct pdx_docnames_writer pdx_docnames_writer;

/* It holds under 256 KiB, and under 4 MiB while it finishes. */
pdx_docnames_writer *pdx_docnames_writer_create(pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_docnames_writer_free(pdx_docnames_writer *writer);
/* An id has at most PDX_MAX_ID_BYTES. */
bool pdx_docnames_writer_add(pdx_docnames_writer *writer, pdx_bytes id, pdx_error *err);
/* Whether the order of the ids so far proves that none is repeated. */
bool pdx_docnames_writer_distinct(const pdx_docnames_writer *writer);
bool pdx_docnames_writer_finish(pdx_docnames_writer *writer, pdx_block_writer *out,
                                pdx_docnames_summary *summary, pdx_error *err);

#endif
