/* Finds where the words of ASCII text begin and end. With AVX2 it classifies 32 bytes at once and
 * turns each 8 bits of the result into offsets by table, with no branch that depends on the words.
 */
#ifndef PDX_ANALYSIS_ASCII_EDGES_H
#define PDX_ANALYSIS_ASCII_EDGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { PDX_EDGE_WINDOW_BYTES = 1024 };

typedef struct pdx_edges {
    /* Starts and ends in turn. If `count` is odd, the last word runs up to `ascii_bytes`. */
    uint16_t offsets[PDX_EDGE_WINDOW_BYTES + 8];
    size_t count;
    size_t ascii_bytes; /* how far the search went */
    bool avx2;
    uint16_t set_bits[256][8];
} pdx_edges;

void pdx_edges_init(pdx_edges *edges);
/* Searches up to PDX_EDGE_WINDOW_BYTES, and stops at a byte that is not ASCII. The text does not
 * start inside a word, and 32 bytes after it are readable. */
void pdx_edges_find(pdx_edges *edges, const uint8_t *text, size_t size_bytes);

#endif
