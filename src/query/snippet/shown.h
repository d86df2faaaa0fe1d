/* A window of text as a snippet shows it: one line, whose white space is collapsed and trimmed.
 *
 * Control characters and line separators count as white space. A terminal's escape sequences, byte
 * order marks, and the characters that override the direction of text are left out. */
#ifndef PDX_QUERY_SNIPPET_SHOWN_H
#define PDX_QUERY_SNIPPET_SHOWN_H

#include "query/text/windows.h"

typedef struct pdx_shown_text {
    pdx_bytes source; /* the window's text */
    uint32_t count;   /* of the characters that are shown */
    /* For each, its offset in `source`. That of a space is where some white space stands. */
    uint16_t starts[PDX_TEXT_WINDOW_BYTES];
} pdx_shown_text;

void pdx_shown_start(pdx_shown_text *shown, pdx_bytes source);
/* The code point of a character. */
int32_t pdx_shown_at(const pdx_shown_text *shown, uint32_t index);
/* The number of characters that come from before this offset of the source. */
uint32_t pdx_shown_before(const pdx_shown_text *shown, size_t offset);

/* How good a place it is to cut the text. */
typedef enum pdx_edge {
    PDX_EDGE_NONE,     /* within a word, or before a combining mark */
    PDX_EDGE_TOKEN,    /* at punctuation, or between characters of a script without spaces */
    PDX_EDGE_WORD,     /* beside a space */
    PDX_EDGE_SENTENCE, /* where a sentence or a value begins */
} pdx_edge;

/* The place before a character other than the first. */
pdx_edge pdx_shown_edge(const pdx_shown_text *shown, uint32_t index);

#endif
