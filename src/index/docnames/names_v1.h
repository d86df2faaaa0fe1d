/* Reads the document names of a segment of format 1. */
#ifndef PDX_INDEX_DOCNAMES_NAMES_V1_H
#define PDX_INDEX_DOCNAMES_NAMES_V1_H

#include "base/buffer.h"
#include "codec/strings/context_huffman.h"
#include "input/reader.h"
#include "io/view.h"

enum {
    /* The directory's entry for the first group that starts in a block: its docid and its offset.
     */
    PDX_NAMES_V1_ENTRY_BYTES = 12,
    PDX_NAMES_V1_CONTEXTS = 6 + 2 * PDX_BYTE_CLASSES,
};

/* Starts with the first three members and in.tables set, and the rest zero. */
typedef struct pdx_names_v1_reader {
    pdx_view *view; /* of the groups */
    const uint8_t *directory;
    size_t entries;              /* in the directory; at least 1 */
    pdx_symbol_reader in;        /* the bits of the open group */
    uint64_t next_offset;        /* of the group after the open one */
    uint32_t first_doc, end_doc; /* the open group has the names of [first_doc, end_doc) */
    uint32_t doc;                /* the next of them to decode */
    size_t step_context;         /* the last step, or 2 if it was larger */
    pdx_buffer group;            /* a copy of the group, if it straddles blocks */
    pdx_buffer id;               /* the last name decoded */
} pdx_names_v1_reader;

/* As pdx_docname_reader_get. */
bool pdx_names_v1_read(pdx_names_v1_reader *reader, uint32_t doc, pdx_bytes *id, pdx_error *err);
void pdx_names_v1_close(pdx_names_v1_reader *reader);

#endif
