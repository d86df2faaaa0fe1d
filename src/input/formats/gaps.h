/* Marks where one value, cell or field of a record ends and the next begins. The mark is a byte in
 * the record's text, PDX_VALUE_SEPARATOR. The analyzer leaves a gap in the positions there, so
 * that no phrase query matches across it:
 *
 *     {"title": "the black", "text": "cat sat"}   gives   the black 0x1F cat sat
 *
 * A gap stands only between two pieces of text: never first, last, or beside another. If the text's
 * values are recorded (values.h), the byte is written only when they are copied to a batch. */
#ifndef PDX_INPUT_FORMATS_GAPS_H
#define PDX_INPUT_FORMATS_GAPS_H

#include "input/formats/values.h"

/* The size of the text in memory without the white space and gaps that it ends in. */
static inline size_t pdx_text_size_before_gap(const pdx_text *text)
{
    return pdx_size_before_blanks(text->held.data, 0, text->held.size);
}

/* Ends a value, in place of the white space that it ends in. */
static inline void pdx_text_gap(pdx_text *text, pdx_error *err)
{
    if (text->values != NULL) {
        pdx_values_end(text, true, err);
        return;
    }
    text->held.size = pdx_text_size_before_gap(text);
    if (text->held.size > 0 || (text->spilled_trimmed_bytes > 0 && !text->spilled_gap))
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

/* Removes the CR of a line that ended in CRLF from the open value, which is stored as it is. */
static inline void pdx_text_drop_return(pdx_text *text)
{
    if (text->values != NULL && pdx_text_size(text) > text->values->from && text->held.size > 0)
        text->held.size -= text->held.data[text->held.size - 1] == '\r';
}

#endif
