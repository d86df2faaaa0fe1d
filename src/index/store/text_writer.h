/* Writes a segment's stored text in two steps. The first takes the documents in order, and only
 * appends them to a temporary file. The second compresses that file on all threads. The bytes do
 * not depend on how values were cut into calls, or on the number of threads. */
#ifndef PDX_INDEX_STORE_TEXT_WRITER_H
#define PDX_INDEX_STORE_TEXT_WRITER_H

#include "base/resources.h"
#include "index/store/text_reader.h"
#include "io/block_writer.h"

/* The most that a writer holds until it is finished. */
#define PDX_TEXT_WRITER_BYTES (768 * PDX_KIB)

typedef struct pdx_text_writer pdx_text_writer;

pdx_text_writer *pdx_text_writer_create(pdx_temp_dir *temp_dir, pdx_error *err);
void pdx_text_writer_free(pdx_text_writer *writer);

/* Begins a value in the open document. Values of one field are stored together and in their order,
 * where the first of them stood, even if other fields came between them. */
bool pdx_text_writer_value(pdx_text_writer *writer, pdx_text_field field, pdx_error *err);
/* Appends to that value. The whole value is valid UTF-8; a call may end anywhere in it. */
bool pdx_text_writer_append(pdx_text_writer *writer, pdx_bytes text, pdx_error *err);
/* Ends the document, which may have no values. Documents get the places 0, 1, 2... */
bool pdx_text_writer_end_document(pdx_text_writer *writer, pdx_error *err);
/* For a merge: adds a whole document of another store. It is quickest for increasing places. */
bool pdx_text_writer_copy(pdx_text_writer *writer, pdx_text_reader *reader,
                          const pdx_text_store *store, uint32_t place, pdx_error *err);

/* Compresses the text into `out`, which has no open extent, as the phase "store". It takes all of
 * `resources->memory_bytes`, at least 8 MiB, and gives it back. Only freeing may follow. */
bool pdx_text_writer_finish(pdx_text_writer *writer, const pdx_resources *resources,
                            pdx_block_writer *out, pdx_text_summary *summary, pdx_error *err);

/* For reordering, in place of a writer: copies a store as it is, to a file of the same block size.
 * Its documents keep their places. */
bool pdx_text_store_copy(const pdx_text_store *store, const pdx_observer *observer,
                         pdx_block_writer *out, pdx_text_summary *summary, pdx_error *err);

#endif
