/* Finds where the tokens in a window of ASCII text begin and end. */
#ifndef PDX_ANALYSIS_ASCII_EDGES_H
#define PDX_ANALYSIS_ASCII_EDGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PDX_EDGE_WINDOW_BYTES = 1024,
    PDX_MOST_WINDOW_TOKENS = PDX_EDGE_WINDOW_BYTES / 2,
};

/* A token is a maximal run of: */
typedef enum pdx_ascii_rule {
    PDX_ASCII_NONE,         /* (the analyzer has no such rule) */
    PDX_ASCII_ALPHANUMERIC, /* letters and digits */
    PDX_ASCII_IDENTIFIERS,  /* those and _ */
    PDX_ASCII_WORDS,        /* those, one . ' : between letters, and one . ' , ; between digits */
    PDX_ASCII_PRINTABLE,    /* all but spaces and control characters; letters keep their case */
} pdx_ascii_rule;

typedef struct pdx_edges {
    uint8_t text[PDX_EDGE_WINDOW_BYTES + 32];    /* the window, in lower case if the rule says so */
    uint16_t offsets[PDX_EDGE_WINDOW_BYTES + 8]; /* where each token starts and ends, in turn */
    size_t count;                                /* of the offsets */
    size_t ascii_bytes;                          /* how far the search went */
    size_t done_bytes; /* where the next search must start: at any token that may not be complete */
    bool closed;       /* the search reached the end of the document */
    bool any_parts;    /* `has_parts` is filled in; pdx_edges_find leaves that to the analyzer */
    bool has_parts[PDX_MOST_WINDOW_TOKENS]; /* for each token, as in a pdx_token */
    pdx_ascii_rule rule;
    uint8_t stop_byte;         /* ends a search, as every byte that is not ASCII does */
    bool avx2;                 /* the processor has it */
    uint16_t set_bits[256][8]; /* for each value of a byte, the numbers of its set bits */
} pdx_edges;

/* `exception`, unless 0, is an ASCII byte that is to be treated as if it were not ASCII. */
void pdx_edges_init(pdx_edges *edges, pdx_ascii_rule rule, uint8_t exception);
/* Searches up to PDX_EDGE_WINDOW_BYTES, and stops at a byte that is not ASCII. The text does not
 * start inside a token, and 32 bytes after it are readable. With `open_end`, another follows it. */
void pdx_edges_find(pdx_edges *edges, const uint8_t *text, size_t size_bytes, bool open_end);

#endif
