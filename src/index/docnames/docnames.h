/* A segment's document ids. They stay on disk, behind a resident entry for each block. */
#ifndef PDX_INDEX_DOCNAMES_DOCNAMES_H
#define PDX_INDEX_DOCNAMES_DOCNAMES_H

#include "base/buffer.h"
#include "index/docnames/docnames_format.h"
#include "io/view.h"

/* Threads share it. Closing a zeroed one is harmless. */
typedef struct pdx_docnames {
    pdx_block_file *file;
    pdx_extent extent;
    uint16_t *tables;
    uint8_t *directory;
    size_t entries;
    size_t resident_bytes;
} pdx_docnames;

bool pdx_docnames_open(pdx_docnames *names, pdx_block_file *file,
                       const pdx_docnames_summary *summary, pdx_error *err);
void pdx_docnames_close(pdx_docnames *names);

/* Looks up ids, fastest for increasing documents. Closing a zeroed one is harmless. */
typedef struct pdx_docname_reader {
    const pdx_docnames *names;
    pdx_view view;
    uint64_t next_offset;             /* of the group after the open one */
    uint32_t first_doc, doc, end_doc; /* `doc` is the next to decode */
    size_t step_context;
    pdx_symbol_reader in;
    pdx_buffer group, id;
} pdx_docname_reader;

void pdx_docname_reader_open(pdx_docname_reader *reader, const pdx_docnames *names,
                             pdx_fetch *fetch, bool scanning);
/* The id is valid until the next call. */
bool pdx_docname_reader_get(pdx_docname_reader *reader, uint32_t doc, pdx_bytes *id,
                            pdx_error *err);
void pdx_docname_reader_close(pdx_docname_reader *reader);

#endif
