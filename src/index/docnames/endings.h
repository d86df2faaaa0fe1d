/* Finds the endings that many of a segment's names share, such as `.html` or `@6.1.0-9-common`.
 * Taking them off lets the versions of one file share a stem, and uncovers the number in
 * `doc17.txt`.
 *
 * An ending is what a name has from the last occurrence of a *separator* on. One separator
 * serves the whole segment: the punctuation mark whose frequent endings save the most in a
 * sample. If none saves much, there is only the empty ending. */
#ifndef PDX_INDEX_DOCNAMES_ENDINGS_H
#define PDX_INDEX_DOCNAMES_ENDINGS_H

#include "index/docnames/name_model.h"

enum { PDX_SURVEYED_NAMES = 2048 }; /* the most that are worth showing to pdx_endings_survey */

/* Closing a zeroed one is harmless. */
typedef struct pdx_endings {
    struct pdx_ending_tally *tallies; /* a hash table of the endings seen, under any separator */
    size_t room;                      /* how many more it admits */
    uint32_t surveyed;                /* the names seen */
    /* Once chosen: */
    uint8_t separator;                 /* 0 if there is none */
    pdx_ending table[PDX_MAX_ENDINGS]; /* the most frequent first, and the empty one among them */
    uint32_t count;                    /* their number */
    uint8_t empty;                     /* the place of the empty one */
} pdx_endings;

bool pdx_endings_open(pdx_endings *endings, pdx_error *err);
/* Counts a name of the sample, whose first `shared` bytes are those of the name before it. */
void pdx_endings_survey(pdx_endings *endings, const uint8_t *name, size_t size_bytes,
                        size_t shared);
/* Ends the survey and fills the table. */
bool pdx_endings_choose(pdx_endings *endings, pdx_error *err);
/* The place in the table of a name's ending. */
uint8_t pdx_endings_find(const pdx_endings *endings, const uint8_t *name, size_t size_bytes);
void pdx_endings_close(pdx_endings *endings);

#endif
