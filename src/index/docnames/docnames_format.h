/* What the writer and the reader of a segment's document names share. docnames_writer.c draws
 * the bytes. */
#ifndef PDX_INDEX_DOCNAMES_DOCNAMES_FORMAT_H
#define PDX_INDEX_DOCNAMES_DOCNAMES_FORMAT_H

#include "input/reader.h"
#include "io/block.h"

/* Where the names are in the segment's file. */
typedef struct pdx_docnames_summary {
    pdx_extent codes;     /* the model that they are coded with */
    pdx_extent groups;    /* the names themselves */
    pdx_extent directory; /* which documents each block of those has */
    pdx_extent order;     /* see name_order.h; empty unless the segment was reordered */
} pdx_docnames_summary;

enum {
    /* A page begins with the number of its groups, and a table with one entry more than that. */
    PDX_NAME_PAGE_COUNT_BITS = 16,
    /* An entry is where a group starts: among the page's names, and in its bytes after the table.
     */
    PDX_NAME_ENTRY_DOC_BITS = 24,
    PDX_NAME_ENTRY_OFFSET_BITS = 16,
    PDX_NAME_ENTRY_BYTES = (PDX_NAME_ENTRY_DOC_BITS + PDX_NAME_ENTRY_OFFSET_BITS) / 8,
};

/* The bytes that a page has before its groups. */
static inline size_t pdx_name_table_bytes(size_t groups)
{
    return PDX_NAME_PAGE_COUNT_BITS / 8 + (groups + 1) * PDX_NAME_ENTRY_BYTES;
}

#endif
