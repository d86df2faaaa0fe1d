/* The rule dictionary of the `repair-fixed` codec: the paper's forest of binary trees.
 *
 * R_B gives the trees' shapes in preorder, with 1 for a rule and 0 for a leaf. R_S has a value for
 * each bit: the sum of a rule's gaps, or a leaf's symbol. A value above the number of documents, u,
 * is the rule at position value - u of R_B, counted from 1. Each rule that other rules use is a
 * subtree of the first of them. With A = 1 2 and D = A A:
 *
 *     R_B  1 1 0 0 0
 *     R_S  6 3 1 2 u+2
 *
 * Values, and the symbols of the lists, all take the bits of u + |R_B|. */
#ifndef PDX_CODEC_DOCIDS_FOREST_H
#define PDX_CODEC_DOCIDS_FOREST_H

#include "base/bits.h"
#include "base/buffer.h"
#include "repair/grammar.h"

/* Freeing a zeroed one is harmless. */
typedef struct pdx_forest {
    uint32_t documents;            /* u */
    uint32_t size;                 /* the number of positions, in R_B and in R_S */
    unsigned width;                /* the bits of a value */
    uint8_t *stored;               /* the model's bytes, which the next two point into */
    const uint8_t *shape, *values; /* R_B and R_S */
    uint32_t *lengths; /* if asked for: at each rule's position, the number of its gaps */
} pdx_forest;

static inline unsigned pdx_forest_width(uint32_t documents, uint64_t size)
{
    return pdx_bit_width(documents + size);
}

/* Positions count from 0 here. */
static inline bool pdx_forest_is_rule(const pdx_forest *forest, uint32_t position)
{
    return forest->shape[position / 8] >> position % 8 & 1;
}

static inline uint32_t pdx_forest_value(const pdx_forest *forest, uint32_t position)
{
    return (uint32_t)pdx_bits_get(forest->values, (uint64_t)position * forest->width,
                                  forest->width);
}

/* The size in bits of the symbols and the forest together, for every cut from 0 to all the
 * rules. `symbols` is the length of the sequence and `counts` are the rules' occurrences in it;
 * they are overwritten. The caller frees the result. It takes time linear in the rules. */
uint64_t *pdx_forest_predict(const pdx_grammar *grammar, uint64_t *counts, uint64_t symbols,
                             uint32_t documents, pdx_error *err);

/* Appends the forest of the first `rules` rules, and gives each one's value in `values`. */
bool pdx_forest_store(const pdx_grammar *grammar, uint32_t rules, uint32_t documents,
                      uint32_t *values, unsigned *width, pdx_buffer *out, pdx_error *err);

/* Takes over `stored`, which is followed by PDX_BITS_SLACK bytes, even on failure. Malformed data
 * returns false without an error. */
bool pdx_forest_load(pdx_forest *forest, uint8_t *stored, size_t size_bytes, uint32_t documents,
                     bool with_lengths, pdx_error *err);
void pdx_forest_free(pdx_forest *forest);
size_t pdx_forest_bytes(const pdx_forest *forest);

#endif
