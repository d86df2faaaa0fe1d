/* Marks where one value, cell or field of a record ends and the next begins. The mark is a byte in
 * the record's text, PDX_VALUE_SEPARATOR. The analyzer leaves a gap in the positions there, so
 * that no phrase query matches across it:
 *
 *     {"title": "the black", "text": "cat sat"}   gives   the black 0x1F cat sat
 *
 * A gap stands only between two pieces of text: never first, last, or beside another. */
#ifndef PDX_INPUT_FORMATS_GAPS_H
#define PDX_INPUT_FORMATS_GAPS_H

#include "base/ascii.h"
#include "input/stream/record_text.h"

/* The size of the text in memory without the white space and gaps that it ends in. */
static inline size_t pdx_text_size_before_gap(const pdx_text *text)
{
    size_t size = text->held.size;
    while (size > 0 && (text->held.data[size - 1] == PDX_VALUE_SEPARATOR ||
                        pdx_is_space(text->held.data[size - 1])))
        size--;
    return size;
}

/* Ends a value, in place of the white space that it ends in. */
static inline void pdx_text_gap(pdx_text *text, pdx_error *err)
{
    text->held.size = pdx_text_size_before_gap(text);
    if (!pdx_text_is_empty(text))
        pdx_text_add_character(text, PDX_VALUE_SEPARATOR, err);
}

/* Removes a gap that no value has followed. */
static inline void pdx_text_drop_last_gap(pdx_text *text)
{
    size_t size = pdx_text_size_before_gap(text);
    if (size < text->held.size &&
        memchr(text->held.data + size, PDX_VALUE_SEPARATOR, text->held.size - size) != NULL)
        text->held.size = size;
}

#endif
