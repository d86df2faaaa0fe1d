/* What the term dictionary's writer and reader share: the contexts in which each field of an entry
 * is Huffman-coded. termdict_writer.c draws the layout, and docs/format.md gives the bits. */
#ifndef PDX_INDEX_TERMDICT_TERMDICT_FORMAT_H
#define PDX_INDEX_TERMDICT_TERMDICT_FORMAT_H

#include "codec/docids/settings.h"
#include "codec/positions/freq_store.h"
#include "codec/strings/context_huffman.h"

/* What the term dictionary knows of a term. */
typedef struct pdx_term_info {
    pdx_list_ref
        list; /* the length of its list and where it lies, or the list itself if it is tiny */
    pdx_freq_ref freqs; /* where its frequencies and positions lie; zero if there are none */
} pdx_term_info;

/* What the manifest records of a term dictionary. */
typedef struct pdx_termdict_summary {
    uint64_t terms;    /* how many there are */
    pdx_extent codes;  /* the Huffman code of each context */
    pdx_extent blocks; /* the entries */
    pdx_extent keys;   /* for each of those blocks, a key that separates it from the one before */
} pdx_termdict_summary;

enum {
    PDX_GROUP_TERMS_BITS = 3,
    PDX_GROUP_TERMS = 1 << PDX_GROUP_TERMS_BITS,
    PDX_SIZE_CLASSES = 24,
    PDX_LENGTH_CLASSES = 24,

    /* The first context of each field. */
    PDX_TERM_SHARED = 0,
    PDX_TERM_FIRST = PDX_TERM_SHARED + PDX_SIZE_CLASSES,
    PDX_TERM_FOLLOW = PDX_TERM_FIRST + PDX_BYTE_CLASSES + 1,
    PDX_TERM_LENGTH = PDX_TERM_FOLLOW + PDX_BYTE_CLASSES,
    PDX_TERM_INLINE = PDX_TERM_LENGTH + PDX_SIZE_CLASSES / 2,
    PDX_TERM_BLOCK = PDX_TERM_INLINE + PDX_LENGTH_CLASSES,
    PDX_TERM_OFFSET,
    PDX_TERM_SIZE,
    PDX_TERM_START = PDX_TERM_SIZE + PDX_LENGTH_CLASSES,
    PDX_TERM_REPEATS,
    PDX_TERM_FREQS = PDX_TERM_REPEATS + PDX_LENGTH_CLASSES,
    PDX_TERM_POSITIONS = PDX_TERM_FREQS + PDX_LENGTH_CLASSES,
    PDX_TERM_CONTEXTS = PDX_TERM_POSITIONS + PDX_LENGTH_CLASSES,
};

/* Lengths below 8 have a context each, and the others one for each power of two. */
static inline size_t pdx_length_class(uint64_t length)
{
    return length < 8 ? length : PDX_MIN(pdx_log2(length) + 5, PDX_LENGTH_CLASSES - 1U);
}

static inline size_t pdx_shared_context(size_t shared_before)
{
    return PDX_TERM_SHARED + PDX_MIN(shared_before, PDX_SIZE_CLASSES - 1U);
}

/* The context of the first byte that a term does not share with the term `before`. That byte is
 * above the one that it replaces, if there is one, so the replaced byte predicts it. */
static inline size_t pdx_first_context(const uint8_t *before, size_t size_bytes, size_t shared)
{
    return PDX_TERM_FIRST +
           (shared < size_bytes ? pdx_byte_classes[before[shared]] : (size_t)PDX_BYTE_CLASSES);
}

/* The context of a term's number of documents. Long terms tend to be rare. */
static inline size_t pdx_length_context(size_t term_bytes)
{
    return PDX_TERM_LENGTH + PDX_MIN(term_bytes, PDX_SIZE_CLASSES - 1U) / 2;
}

/* Where a list would lie if it followed another at once. */
typedef struct pdx_list_position {
    uint64_t block;
    uint32_t offset;
} pdx_list_position;

static inline pdx_list_position pdx_place_after(const pdx_list_ref *ref, uint32_t payload_bytes)
{
    uint64_t end = ref->offset + ref->size_bytes;
    if (end < payload_bytes)
        return (pdx_list_position){ref->block, (uint32_t)end};
    return (pdx_list_position){ref->block + end / payload_bytes, (uint32_t)(end % payload_bytes)};
}

/* The size of the common prefix of two strings, up to `most`. */
static inline size_t pdx_shared_bytes(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t shared = 0;
    for (; shared + 8 <= most; shared += 8) {
        uint64_t difference = pdx_load64(a + shared) ^ pdx_load64(b + shared);
        if (difference != 0)
            return shared + (size_t)__builtin_ctzll(difference) / 8;
    }
    while (shared < most && a[shared] == b[shared])
        shared++;
    return shared;
}

#endif
