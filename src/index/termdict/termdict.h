/* The term dictionary: maps a segment's terms to their lists. It stays compressed, either in memory
 * or on disk. One key for each of its blocks is always resident, so a look-up reads at most one
 * block. */
#ifndef PDX_INDEX_TERMDICT_TERMDICT_H
#define PDX_INDEX_TERMDICT_TERMDICT_H

#include "index/termdict/termdict_format.h"

/* Threads share it. Closing a zeroed one is harmless. */
typedef struct pdx_termdict {
    pdx_block_file *file;            /* the segment's file */
    pdx_extent extent;               /* where the blocks of entries lie in it */
    pdx_index_options index_options; /* decides which fields an entry has */
    uint16_t *tables;                /* the Huffman decoding table of each context */
    uint8_t *key_bytes;              /* the keys as they are stored */
    const uint8_t *
        *keys;           /* for each block its key in `key_bytes`: a size byte, and so many bytes */
    uint64_t *key_heads; /* pdx_term_head of each key, which decides most comparisons */
    uint16_t *follow_codes; /* by byte class and symbol: the code's bits times 16, plus its length,
                               or 0 */
    size_t block_count;
    uint8_t *blocks;       /* all its blocks, or NULL if they stay on disk */
    size_t resident_bytes; /* the memory that all this takes */
} pdx_termdict;

bool pdx_termdict_open(pdx_termdict *termdict, pdx_block_file *file,
                       pdx_index_options index_options, const pdx_termdict_summary *summary,
                       pdx_error *err);
/* Makes the blocks resident. */
bool pdx_termdict_load(pdx_termdict *termdict, pdx_error *err);

/* What that adds to `resident_bytes`. */
static inline size_t pdx_termdict_load_bytes(const pdx_termdict *termdict)
{
    return termdict->block_count * termdict->file->block_bytes;
}

void pdx_termdict_close(pdx_termdict *termdict);

/* Moves forward over the terms. */
typedef struct pdx_term_iterator {
    pdx_bytes term; /* the current term; `data` is NULL before the first and after the last */
    /* The rest is private. */
    const pdx_termdict *termdict;
    pdx_view view;              /* holds the current block, unless the blocks are resident */
    const uint8_t *payload;     /* the current block's bytes; NULL before the first block */
    size_t block;               /* its number in the term dictionary */
    uint32_t group, groups;     /* the current group, and how many the block has */
    uint32_t left;              /* the entries of this group after the current one */
    size_t shared;              /* the bytes that the current term shares with the one before it */
    pdx_symbol_reader in;       /* stands at the next entry of the group */
    pdx_list_position expected; /* where the group's last list ended */
    uint32_t inline_bit;        /* where the current entry's inline list starts in `payload` */
    pdx_term_info info;         /* the current entry, without the bits of an inline list */
    uint8_t text[PDX_MAX_TERM_BYTES]; /* the bytes of `term` */
} pdx_term_iterator;

/* With `scanning`, the caller will visit every term from some point on. */
void pdx_term_iterator_open(pdx_term_iterator *iterator, const pdx_termdict *termdict,
                            pdx_fetch *fetch, bool scanning);
void pdx_term_iterator_close(pdx_term_iterator *iterator);
bool pdx_term_iterator_next(pdx_term_iterator *iterator, pdx_error *err);
/* Moves to the first term that is not below `term`. It never moves back. */
bool pdx_term_iterator_seek(pdx_term_iterator *iterator, pdx_bytes term, pdx_error *err);
/* Like seeking, but if the term is absent it may stop before the next one, so that it need not read
 * another block. Successive calls must ask for increasing terms. */
bool pdx_term_iterator_find(pdx_term_iterator *iterator, pdx_bytes term, bool *found,
                            pdx_error *err);
/* The entry of the current term, valid until the iterator moves. */
const pdx_term_info *pdx_term_iterator_info(pdx_term_iterator *iterator);

/* Looks up one term. An absent term gives a list of length 0. */
bool pdx_termdict_find(const pdx_termdict *termdict, pdx_fetch *fetch, pdx_bytes term,
                       pdx_term_info *info, pdx_error *err);

/* The first 8 bytes, padded with zeros, as a number. Terms whose heads differ sort as those do. */
static inline uint64_t pdx_term_head(pdx_bytes term)
{
    uint64_t head = 0;
    for (size_t i = 0; i < PDX_MIN(term.size, sizeof head); i++)
        head |= (uint64_t)term.data[i] << (56 - 8 * i);
    return head;
}

static inline bool pdx_has_prefix(pdx_bytes term, pdx_bytes prefix)
{
    return term.data != NULL && term.size >= prefix.size &&
           memcmp(term.data, prefix.data, prefix.size) == 0;
}

#endif
