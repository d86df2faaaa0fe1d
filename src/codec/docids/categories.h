/* How the entropy encoder splits a symbol into a token, which gets a Huffman code, and raw bits.
 *
 * A gap's token is its magnitude (the floor of its log2) and the bit after its leading one. Rules
 * are numbered by the magnitude of their sum and, within that, by falling frequency; a rule's token
 * is that magnitude and the magnitude of its rank. Either way the symbol is the token's base plus
 * the raw bits. The code depends on the list's class, log2(documents / length), and on a context
 * that the token before it sets. */
#ifndef PDX_CODEC_DOCIDS_CATEGORIES_H
#define PDX_CODEC_DOCIDS_CATEGORIES_H

#include "base/bits.h"
#include "repair/grammar.h"

enum {
    PDX_MAGNITUDES = 31,
    PDX_GAP_CATEGORIES = 2 * PDX_MAGNITUDES - 1,
    PDX_MAX_CATEGORIES = 640, /* more than PDX_MAX_RULES can need */
    PDX_AFTER_CONTEXTS = 7,
    PDX_CONTEXT_START = PDX_AFTER_CONTEXTS, /* a list's first symbol */
    PDX_CONTEXT_SAMPLE,                     /* the first of any later stretch */
    PDX_CONTEXTS,
};

typedef struct pdx_categories {
    uint32_t count;
    uint32_t group_sizes[PDX_MAGNITUDES]; /* the rules of each magnitude */
    uint32_t first_categories[PDX_MAGNITUDES];
    uint32_t bases[PDX_MAX_CATEGORIES];
    uint8_t raw_bits[PDX_MAX_CATEGORIES];
    uint8_t contexts[PDX_MAX_CATEGORIES]; /* for the token after it */
} pdx_categories;

/* Fills in the rest from group_sizes, which add up to at most PDX_MAX_RULES. */
void pdx_categories_define(pdx_categories *categories);

static inline uint32_t pdx_gap_category(uint32_t gap)
{
    unsigned magnitude = pdx_log2(gap | 1);
    return (uint32_t)(2 * magnitude + ((uint64_t)gap << 1 >> magnitude) - 3 + (gap < 2));
}

/* For 1 <= length <= documents. */
static inline unsigned pdx_list_class(uint32_t documents, uint32_t length)
{
    return pdx_log2(documents / length);
}

static inline unsigned pdx_list_classes(uint32_t documents)
{
    return pdx_bit_width(documents);
}

#endif
