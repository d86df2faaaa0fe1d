/* A segment's terms. They stay compressed in memory, or on disk behind one resident key for each
 * block, so that a look-up costs one block. */
#ifndef PDX_INDEX_TERMDICT_TERMDICT_H
#define PDX_INDEX_TERMDICT_TERMDICT_H

#include "index/termdict/termdict_format.h"

/* Threads share it. Closing a zeroed one is harmless. */
typedef struct pdx_termdict {
    pdx_block_file *file;
    pdx_extent extent;
    pdx_index_options index_options;
    uint16_t *tables;
    uint8_t *key_bytes;
    const uint8_t **keys; /* each a size and then bytes */
    size_t block_count;
    uint8_t *blocks; /* NULL unless resident */
    size_t resident_bytes;
} pdx_termdict;

bool pdx_termdict_open(pdx_termdict *termdict, pdx_block_file *file,
                       pdx_index_options index_options, const pdx_termdict_summary *summary,
                       pdx_error *err);
/* Makes the blocks resident. */
bool pdx_termdict_load(pdx_termdict *termdict, pdx_error *err);
void pdx_termdict_close(pdx_termdict *termdict);

/* Moves forward over the terms. */
typedef struct pdx_term_iterator {
    pdx_bytes term; /* `data` is NULL before the first term and after the last */
    /* The rest is private. */
    const pdx_termdict *termdict;
    pdx_view view;
    const uint8_t *payload; /* NULL before the first block */
    size_t block;
    uint32_t group, groups, left;
    size_t shared;
    pdx_symbol_reader in;
    pdx_list_place expected;
    uint32_t inline_bit;
    pdx_term_info info;
    uint8_t text[PDX_MAX_TERM_BYTES];
} pdx_term_iterator;

/* With `scanning`, the caller will visit every term from some point on. */
void pdx_term_iterator_open(pdx_term_iterator *walk, const pdx_termdict *termdict, pdx_fetch *fetch,
                            bool scanning);
void pdx_term_iterator_close(pdx_term_iterator *walk);
bool pdx_term_iterator_next(pdx_term_iterator *walk, pdx_error *err);
/* Moves to the first term from `term` on, unless the walk is past that. */
bool pdx_term_iterator_seek(pdx_term_iterator *walk, pdx_bytes term, pdx_error *err);
/* Like seeking, but it may stop short of an absent term's successor, to stay in one block. */
bool pdx_term_iterator_find(pdx_term_iterator *walk, pdx_bytes term, bool *found, pdx_error *err);
/* Of the current term; valid until the walk moves. */
const pdx_term_info *pdx_term_iterator_info(pdx_term_iterator *walk);

/* An absent term gives a list of length 0. */
bool pdx_termdict_find(const pdx_termdict *termdict, pdx_fetch *fetch, pdx_bytes term,
                       pdx_term_info *info, pdx_error *err);

static inline bool pdx_has_prefix(pdx_bytes term, pdx_bytes prefix)
{
    return term.data != NULL && term.size >= prefix.size &&
           memcmp(term.data, prefix.data, prefix.size) == 0;
}

#endif
