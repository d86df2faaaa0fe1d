/* Compresses short strings with a fixed table of *substrings*, so that each decodes by itself and
 * fast: a code of fixed width stands for 1 to 15 bytes, and decoding it is one copy of 16. The
 * idea and the manner of training are those of FSST (Boncz, Neumann and Leis, "FSST: Fast Random
 * Access String Compression"), with up to 4,096 codes instead of 255 and so without escapes.
 *
 * Strings are also front-coded, in whole substrings: each *keeps* the first few of the string
 * before it, and *adds* others.
 *
 *   drivers/ net/ e100 .c           keeps 0, adds 4
 *   drivers/ net/ e100 0_ main.c    keeps 3, adds 2 */
#ifndef PDX_CODEC_STRINGS_SUBSTRINGS_H
#define PDX_CODEC_STRINGS_SUBSTRINGS_H

#include "base/buffer.h"
#include "base/bytes.h"

enum {
    PDX_SUBSTRING_BYTES = 15,
    PDX_BYTE_SUBSTRINGS = 256, /* the codes below this stand for single bytes */
    PDX_MAX_SUBSTRINGS = 4096,
    PDX_MAX_KEPT_SUBSTRINGS = 63,
    PDX_MAX_CUT_BYTES = 1024, /* the longest string */
};

typedef struct pdx_substring {
    uint8_t bytes[PDX_SUBSTRING_BYTES];
    uint8_t size; /* how many of them count */
} pdx_substring;

/* Cuts strings into substrings. Freeing a zeroed one is harmless. */
typedef struct pdx_substring_cutter {
    pdx_substring *substrings;        /* indexed by code */
    uint32_t count;                   /* their number, the single bytes included */
    struct pdx_trie_edge *trie;       /* a hash table of the edges of their trie */
    unsigned trie_bits;               /* the log2 of its size */
    uint32_t held;                    /* the number of substrings of the last string */
    uint16_t ends[PDX_MAX_CUT_BYTES]; /* where in that string each of them ends */
} pdx_substring_cutter;

/* Appends to a sample a string whose first `shared` bytes are those of the one before. */
bool pdx_substring_sample_add(pdx_buffer *sample, const uint8_t *text, size_t size_bytes,
                              size_t shared, pdx_error *err);
/* Learns the table from a sample, which may be empty. It takes about 2 MiB meanwhile. The caller
 * frees the cutter, even on failure. */
bool pdx_substring_cutter_train(pdx_substring_cutter *cutter, const pdx_buffer *sample,
                                pdx_error *err);
void pdx_substring_cutter_free(pdx_substring_cutter *cutter);

/* Cuts a string whose first `shared` bytes are those of the last one cut. It sets *kept, writes the
 * codes of the substrings added, at most one for each byte, and returns their number. */
uint32_t pdx_substring_cut(pdx_substring_cutter *cutter, const uint8_t *text, size_t size_bytes,
                           size_t shared, uint32_t *kept, uint16_t *codes);

#endif
