/* What the writer and the reader of document ids share. Ids form groups, and each is coded as a
 * change to the one before: its last number grows, or its middle is replaced. */
#ifndef PDX_INDEX_DOCNAMES_DOCNAMES_FORMAT_H
#define PDX_INDEX_DOCNAMES_DOCNAMES_FORMAT_H

#include "codec/strings/context_huffman.h"
#include "input/reader.h"

typedef struct pdx_docnames_summary {
    pdx_extent codes, groups, directory;
} pdx_docnames_summary;

enum {
    PDX_GROUP_NAMES = 64,
    /* A group ends once it could have taken this much. */
    PDX_NAME_GROUP_BYTES = 8192,
    PDX_NAME_GROUP_MAX_BYTES = PDX_NAME_GROUP_BYTES + 64 + PDX_MAX_ID_BYTES * PDX_SYMBOL_BITS / 8,
    /* For the first group that starts in a block: its first document, then its offset. */
    PDX_NAME_ENTRY_BYTES = 12,
    PDX_NAME_DIGITS = 17,

    /* Contexts. A step of 0 stands for a replacement. */
    PDX_NAME_STEP = 0, /* after a step of 0, of 1, of more */
    PDX_NAME_DROPPED = 3,
    PDX_NAME_TAIL,
    PDX_NAME_FIRST,
    PDX_NAME_FOLLOW = PDX_NAME_FIRST + PDX_BYTE_CLASSES + 1,
    PDX_NAME_CONTEXTS = PDX_NAME_FOLLOW + PDX_BYTE_CLASSES,
};

static inline size_t pdx_name_first_context(const uint8_t *before, size_t size_bytes, size_t kept)
{
    return PDX_NAME_FIRST +
           (kept < size_bytes ? pdx_byte_classes[before[kept]] : (size_t)PDX_BYTE_CLASSES);
}

static inline bool pdx_is_digit(uint8_t byte)
{
    return (unsigned)(byte - '0') < 10;
}

/* Where an id's last digit ends; 0 if it has none. */
static inline size_t pdx_name_number_end(const uint8_t *id, size_t size_bytes)
{
    while (size_bytes > 0 && !pdx_is_digit(id[size_bytes - 1]))
        size_bytes--;
    return size_bytes;
}

#endif
