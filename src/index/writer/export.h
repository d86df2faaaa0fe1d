/* Writes an index's live documents and their lists for another engine. */
#ifndef PDX_INDEX_WRITER_EXPORT_H
#define PDX_INDEX_WRITER_EXPORT_H

#include "index/writer/transaction.h"

bool pdx_index_export(const char *path, const char *out, pdx_input_format format,
                      const pdx_resources *resources, pdx_error *err);

#endif
