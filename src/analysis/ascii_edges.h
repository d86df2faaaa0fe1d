/* Finds where the runs of letters and digits in ASCII text, its tokens, begin and end. */
#ifndef PDX_ANALYSIS_ASCII_EDGES_H
#define PDX_ANALYSIS_ASCII_EDGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PDX_EDGE_WINDOW_BYTES = 1024 };

typedef struct pdx_edges {
    /* Where each token starts and ends, in turn. If `count` is odd, the last token runs up to
     * `ascii_bytes`. */
    uint16_t offsets[PDX_EDGE_WINDOW_BYTES + 8];
    size_t count;              /* of the offsets */
    size_t ascii_bytes;        /* how far the search went */
    uint8_t stop_byte;         /* ends a search, as every byte that is not ASCII does */
    bool avx2;                 /* the processor has it */
    uint16_t set_bits[256][8]; /* for each value of a byte, the numbers of its set bits */
} pdx_edges;

/* `exception`, unless 0, is an ASCII byte that is to be treated as if it were not ASCII. */
void pdx_edges_init(pdx_edges *edges, uint8_t exception);
/* Searches up to PDX_EDGE_WINDOW_BYTES, and stops at a byte that is not ASCII. The text does not
 * start inside a token, and 32 bytes after it are readable. */
void pdx_edges_find(pdx_edges *edges, const uint8_t *text, size_t size_bytes);

#endif
