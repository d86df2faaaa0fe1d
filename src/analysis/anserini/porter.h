/* Porter's stemmer for English as Lucene has it, which differs from Snowball's `porter`. */
#ifndef PDX_ANALYSIS_PORTER_H
#define PDX_ANALYSIS_PORTER_H

#include "base/ascii.h"

/* The most bytes that a word may have: 255 characters of three bytes. */
enum { PDX_MOST_PORTER_BYTES = 765 };

/* Stems a word of lower-case UTF-8 in place, and returns its new size: at least 1, and no more than
 * it was. */
size_t pdx_porter_stem(uint8_t *text, size_t size_bytes);

/* Marks a stem as one, by making a capital of a last letter that is ASCII. Stemming is not
 * idempotent, but pdx_porter_stem only takes the mark off again. */
static inline void pdx_porter_mark(uint8_t *text, size_t size_bytes)
{
    if (pdx_is_letter(text[size_bytes - 1]))
        text[size_bytes - 1] &= (uint8_t)~0x20;
}

static inline bool pdx_porter_is_marked(pdx_bytes text)
{
    return text.data[text.size - 1] >= 'A' && text.data[text.size - 1] <= 'Z';
}

#endif
