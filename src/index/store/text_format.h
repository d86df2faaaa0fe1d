/* What the writer and the readers of stored text share. The text passes through three forms.
 *
 * The *plain* form is the values as they are, with marks between them. A mark is a byte that UTF-8
 * never has, so nothing is escaped and no length need be known beforehand:
 *
 *     document  | values, or NO_TEXT | field | field | ...
 *     field     | FIELD | number, 2 x 7 bits | name | VALUE | values |
 *     values    | text | VALUE | text | ...
 *
 * The first values are those of a field that is called "text" and has the number 0.
 *
 * A document is cut into *units* of at most 32 KiB, never inside a character or a field's name. A
 * unit's *key* is its document's place, and below that its number in the document. A unit is stored
 * plain, or as a delta from an earlier plain one, its *base*: see delta.h.
 *
 *     unit      | plain bytes, or a delta | MORE, unless it ends its document | END |
 *
 * Whole units make a *frame*, which zstd compresses with the segment's dictionary. So any unit can
 * be read by decoding two frames at most. The directory has an entry for each frame, in pages of
 * one block, and the fences are the first key of each page.
 *
 *     entry     | key of the first unit, 64 bits | size, 16 bits | offset, 48 bits | */
#ifndef PDX_INDEX_STORE_TEXT_FORMAT_H
#define PDX_INDEX_STORE_TEXT_FORMAT_H

#include "base/memory.h"
#include "index/store/text_summary.h"

enum pdx_text_mark {
    PDX_MARK_NO_TEXT = 0xFA,
    PDX_MARK_VALUE,
    PDX_MARK_FIELD,
    PDX_MARK_DELTA,
    PDX_MARK_MORE,
    PDX_MARK_END,
};

enum {
    PDX_FRAME_BYTES = 32768,                        /* the most that a frame holds */
    PDX_PACKED_FRAME_BYTES = PDX_FRAME_BYTES + 256, /* and takes, should it not compress */
    PDX_UNIT_BYTES = PDX_FRAME_BYTES - 2,           /* the most in a unit, without its last marks */
    PDX_FIELD_NAME_AT = 3,                          /* where the name starts in a field */
    PDX_FIELD_HEAD_BYTES =
        PDX_FIELD_NAME_AT + PDX_TEXT_NAME_BYTES + 1, /* the most before its text */
    PDX_FRAME_ENTRY_BYTES = 16,
    PDX_MOST_DICTIONARY_BYTES = 1 << 20,
};

#define PDX_UNNAMED_FIELD ((pdx_text_field){{(const uint8_t *)"text", 4}, 0})

static inline uint64_t pdx_unit_key(uint32_t place, uint32_t number)
{
    return (uint64_t)place << 32 | number;
}

static inline uint32_t pdx_unit_place(uint64_t key)
{
    return (uint32_t)(key >> 32);
}

/* The key of the next unit. */
static inline uint64_t pdx_unit_after(uint64_t key, bool ends_document)
{
    return (ends_document ? key | UINT32_MAX : key) + 1;
}

/* The last place, up to `at`, where valid UTF-8 can be cut. */
static inline size_t pdx_character_start(const uint8_t *text, size_t at)
{
    while (at > 0 && (text[at] & 0xC0) == 0x80)
        at--;
    return at;
}

#endif
