/* Another engine's lists as the input of a build. They go through the sorter, since their terms
 * may come in any order. */
#ifndef PDX_INDEX_WRITER_IMPORT_H
#define PDX_INDEX_WRITER_IMPORT_H

#include "extsort/sorter.h"
#include "index/writer/segment_writer.h"

/* PDX_FORMAT_CIFF or PDX_FORMAT_PISA, or PDX_FORMAT_AUTO if the inputs hold documents. */
bool pdx_import_format_of(const pdx_reader_options *input, uint32_t pack, pdx_input_format *format,
                          pdx_error *err);
/* Gives the documents to the writer, and returns the lists in a sealed sorter. */
pdx_sorter *pdx_import_lists(pdx_transaction *txn, const char *path, pdx_input_format format,
                             pdx_segment_writer *writer, pdx_error *err);

#endif
