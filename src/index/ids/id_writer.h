/* Writes a segment's id table, in bounded memory for any number of documents. */
#ifndef PDX_INDEX_IDS_ID_WRITER_H
#define PDX_INDEX_IDS_ID_WRITER_H

#include "base/resources.h"
#include "base/span.h"
#include "index/ids/id_summary.h"
#include "io/block_writer.h"

/* The most that a writer holds until it is finished. */
#define PDX_ID_WRITER_BYTES (2 * (size_t)PDX_SPOOL_BUFFER_BYTES)

typedef struct pdx_id_writer pdx_id_writer;

pdx_id_writer *pdx_id_writer_create(pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_id_writer_free(pdx_id_writer *writer);
/* Adds the name at the next place. */
bool pdx_id_writer_name(pdx_id_writer *writer, pdx_bytes id, pdx_error *err);
/* Only for a segment with a name order: gives the place of the next docid. */
bool pdx_id_writer_place(pdx_id_writer *writer, uint32_t place, pdx_error *err);
/* Writes the table to `out`, which has no open extent. It takes up to `resources->memory_bytes`, at
 * least 2 MiB, and gives it back. The bytes do not depend on that. Only freeing may follow. */
bool pdx_id_writer_finish(pdx_id_writer *writer, const pdx_resources *resources,
                          pdx_block_writer *out, pdx_id_summary *summary, pdx_error *err);

#endif
