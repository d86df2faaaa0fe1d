/* The reader's side of the `repair` codec: the rule dictionary with its expansions, and tables
 * that decode a symbol with one look-up.
 *
 * There is a table for each class and context (categories.h), indexed by the next 8 bits of the
 * list. A category whose code has n bits fills all 2^(8 - n) entries that begin with that code.
 * Codes longer than 8 bits are rare: their entry points to a second table in `long_codes`. */
#ifndef PDX_CODEC_DOCIDS_ENTROPY_TABLES_H
#define PDX_CODEC_DOCIDS_ENTROPY_TABLES_H

#include "base/buffer.h"
#include "codec/docids/entropy/categories.h"

enum { PDX_TABLE_BITS = 8, PDX_TABLE_ENTRIES = 1 << PDX_TABLE_BITS };

/* Each member is whole bytes, so that taking it apart costs no instructions. */
typedef struct pdx_entry {
    uint8_t total_bits; /* of the category's code and the raw bits; 0 if the code is a long one */
    uint8_t
        code_bits;   /* of the code alone; for a long code, the bits that index its second table */
    int8_t if_rule;  /* all ones for a category of rules, and 0 for one of gaps */
    uint8_t context; /* the context of the next symbol */
    /* The category's first gap, or its first rule's number plus 1. For a long code, where its
     * second table begins. */
    uint32_t base;
} pdx_entry;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_entropy_tables {
    /* Bits that no writer produces decode to rules past the last. Their expansions are zero, so
     * the hot loops need no check: such a rule has no mask, and expanding it fails. */
    pdx_grammar grammar;
    pdx_categories categories;
    pdx_entry *entries; /* the tables, by class and within a class by context */
    size_t entry_count;
    pdx_buffer long_codes; /* the second tables, as pdx_entry */
} pdx_entropy_tables;

/* `data` is followed by PDX_BITS_SLACK bytes. Malformed data returns false without an error. */
bool pdx_entropy_tables_load(pdx_entropy_tables *tables, const uint8_t *data, size_t size_bytes,
                             uint32_t documents, pdx_error *err);
void pdx_entropy_tables_free(pdx_entropy_tables *tables);
size_t pdx_entropy_tables_bytes(const pdx_entropy_tables *tables);

/* The entry of the codeword that `bits` begins with. `early_bits` has the same first
 * PDX_TABLE_BITS bits. */
static inline const pdx_entry *pdx_entry_find(const pdx_entry *table, const pdx_buffer *long_codes,
                                              uint64_t early_bits, uint64_t bits)
{
    const pdx_entry *entry = &table[early_bits % PDX_TABLE_ENTRIES];
    if (__builtin_expect(entry->total_bits == 0, 0))
        entry = (const pdx_entry *)(const void *)long_codes->data + entry->base +
                pdx_low_bits(bits >> PDX_TABLE_BITS, entry->code_bits);
    return entry;
}

/* The codeword's gap, or its rule's number plus 1. */
static inline uint32_t pdx_entry_value(const pdx_entry *entry, uint64_t bits)
{
    return entry->base + (uint32_t)(pdx_low_bits(bits, entry->total_bits) >> entry->code_bits);
}

#endif
