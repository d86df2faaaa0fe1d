/* A segment's document names: the ids that the user gave, by docid. They stay on disk, behind a
 * resident model and the first docid of each block, and reading one takes one block. */
#ifndef PDX_INDEX_DOCNAMES_DOCNAMES_H
#define PDX_INDEX_DOCNAMES_DOCNAMES_H

#include "index/docnames/docnames_format.h"
#include "index/docnames/name_group.h"
#include "index/docnames/names_v1.h"

/* Threads share it. Closing a zeroed one is harmless. */
typedef struct pdx_docnames {
    pdx_block_file *file;
    pdx_extent extent;  /* the pages, and after them the long names */
    uint8_t *directory; /* the first docid of each page, in 32 bits */
    size_t entries;     /* in the directory */
    pdx_name_model model;
    uint16_t *v1_tables;   /* in format 1, the Huffman tables in place of the model; else NULL */
    size_t resident_bytes; /* the memory that all this takes */
} pdx_docnames;

bool pdx_docnames_open(pdx_docnames *names, pdx_block_file *file,
                       const pdx_docnames_summary *summary, pdx_error *err);
void pdx_docnames_close(pdx_docnames *names);

/* Looks up names, fastest for increasing docids. Closing a zeroed one is harmless. */
typedef struct pdx_docname_reader {
    const pdx_docnames *names;
    pdx_view view;        /* for long names, and for format 1 */
    pdx_buffer long_name; /* the last such name */
    pdx_names_v1_reader v1;

    uint32_t held;                   /* the pages that are pinned */
    uint32_t held_at;                /* which of them is open */
    const uint8_t *page;             /* the open page */
    uint32_t page_start, page_end;   /* it has the names of the docids [page_start, page_end) */
    uint32_t page_groups;            /* the number of its groups */
    uint32_t group_start, group_end; /* the docids of the open group, likewise */
    uint32_t group_page;             /* the number of its page */
    uint32_t last_doc;               /* the last one read from it */

    /* Opening does not clear the rest. */
    uint32_t held_pages[PDX_FETCH_MAX_BLOCKS]; /* the numbers of the pinned pages, increasing */
    pdx_frame *frames[PDX_FETCH_MAX_BLOCKS];   /* the cache's frame for each */
    pdx_group_reader group;
} pdx_docname_reader;

/* With `scanning` it reads ahead, for a caller that will ask for most names in order. */
void pdx_docname_reader_open(pdx_docname_reader *reader, const pdx_docnames *names,
                             pdx_fetch *fetch, bool scanning);
/* The name is valid until the next call. */
bool pdx_docname_reader_get(pdx_docname_reader *reader, uint32_t doc, pdx_bytes *id,
                            pdx_error *err);

/* Receives names. Each one read moves `ids` and `text` on, so one batch can serve several calls. */
typedef struct pdx_name_batch {
    pdx_bytes *ids;      /* where the next name is pointed to from */
    uint8_t *text;       /* where its bytes go */
    size_t text_bytes;   /* the room that is left there */
    unsigned max_blocks; /* the most blocks held at once: 1 to PDX_FETCH_MAX_BLOCKS */
} pdx_name_batch;

/* Reads the names of increasing docids. It fetches only the blocks that they lie in, and has
 * their reads in flight together: those that it holds and, as far as the fetch heeds hints, the
 * rest. Format 1 reads one block at a time. Returns how many names were read: fewer than `count`
 * on failure, or if the next does not fit the batch's text. */
size_t pdx_docname_reader_get_many(pdx_docname_reader *reader, const uint32_t *docs, size_t count,
                                   pdx_name_batch *batch, pdx_error *err);
void pdx_docname_reader_close(pdx_docname_reader *reader);

#endif
