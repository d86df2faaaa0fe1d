/* How the `repair` codec splits a symbol into a *category*, which gets a Huffman code, and *raw
 * bits*, which are written as they are. The symbol is the category's base plus the raw bits. So
 * a few hundred codes serve millions of symbols.
 *
 * A gap's category is its *magnitude* (the floor of its log2) and the bit after its leading one.
 * The gap 13 is 1101 in binary: its category holds the gaps 12 to 15, and its raw bits are 01.
 *
 * Rules are numbered by the magnitude of their sum and, within that, by falling frequency. A
 * rule's category is that magnitude together with the magnitude of its rank, so the frequent
 * rules have few raw bits.
 *
 * There is one Huffman code for each *class* of list, log2(documents / length), and each
 * *context*, which is a coarse magnitude of the symbol before: small gaps tend to follow small
 * gaps. */
#ifndef PDX_CODEC_DOCIDS_CATEGORIES_H
#define PDX_CODEC_DOCIDS_CATEGORIES_H

#include "base/bits.h"
#include "repair/grammar.h"

enum {
    PDX_MAGNITUDES = 31,
    PDX_GAP_CATEGORIES = 2 * PDX_MAGNITUDES - 1,
    PDX_MAX_CATEGORIES = 640,               /* more than PDX_MAX_RULES can need */
    PDX_AFTER_CONTEXTS = 7,                 /* the contexts that a symbol can set for the next */
    PDX_CONTEXT_START = PDX_AFTER_CONTEXTS, /* the context of a list's first symbol */
    PDX_CONTEXT_SAMPLE,                     /* that of the first symbol of any later skip block */
    PDX_CONTEXTS,
};

typedef struct pdx_categories {
    uint32_t count; /* of categories: those of gaps, and then those of rules */
    uint32_t group_sizes[PDX_MAGNITUDES];      /* the number of rules of each magnitude */
    uint32_t first_categories[PDX_MAGNITUDES]; /* the first category of those rules */
    uint32_t bases[PDX_MAX_CATEGORIES];        /* each category's first symbol */
    uint8_t raw_bits[PDX_MAX_CATEGORIES];      /* the number of its raw bits */
    uint8_t contexts[PDX_MAX_CATEGORIES];      /* the context that it sets for the next symbol */
} pdx_categories;

/* Fills in the rest from group_sizes, which add up to at most PDX_MAX_RULES. */
void pdx_categories_define(pdx_categories *categories);

/* The gaps 1, 2 and 3 are the categories 0, 1 and 2; 4 and 5 are 3; 6 and 7 are 4; and so on. */
static inline uint32_t pdx_gap_category(uint32_t gap)
{
    unsigned magnitude = pdx_log2(gap | 1);
    return (uint32_t)(2 * magnitude + ((uint64_t)gap << 1 >> magnitude) - 3 + (gap < 2));
}

/* The class of a list, for 1 <= length <= documents. */
static inline unsigned pdx_list_class(uint32_t documents, uint32_t length)
{
    return pdx_log2(documents / length);
}

/* The number of classes that a segment's lists can have. */
static inline unsigned pdx_list_classes(uint32_t documents)
{
    return pdx_bit_width(documents);
}

#endif
