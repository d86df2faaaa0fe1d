/* A stream of terms with their postings: what the sort, an imported index and a merge of segments
 * all yield, and what a segment is written from. */
#ifndef PDX_POSTINGS_POSTINGS_H
#define PDX_POSTINGS_POSTINGS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "analysis/term.h"

/* What a posting holds: its docid, also its frequency, or also its positions. The values are stored
 * in indexes. */
typedef enum pdx_index_options {
    PDX_INDEX_DOCS,
    PDX_INDEX_FREQS,
    PDX_INDEX_POSITIONS
} pdx_index_options;

/* The terms come in byte order. Each implementation has this as its first member. */
typedef struct pdx_postings pdx_postings;
struct pdx_postings {
    /* Moves to the next term, once the current one is read to its end. The bytes stay valid until
     * the next call. At the end, term->data is NULL. */
    bool (*next_term)(pdx_postings *self, pdx_bytes *term, pdx_error *err);
    /* Gives up to `capacity` further postings, docids strictly increasing; *count is 0 only at the
     * term's end. `freqs` is filled unless the index options are PDX_INDEX_DOCS. */
    bool (*read)(pdx_postings *self, uint32_t *docs, uint32_t *freqs, size_t capacity,
                 size_t *count, pdx_error *err);
    /* With PDX_INDEX_POSITIONS: exactly `count` further positions of the postings last read,
     * increasing within each document, from 0. The caller takes them all, in as many calls as it
     * likes, before it reads on. */
    bool (*read_positions)(pdx_postings *self, uint32_t *positions, size_t count, pdx_error *err);
};

#endif
