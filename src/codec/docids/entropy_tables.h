/* The reader's side of the `repair` codec: the dictionary with its phrase sums, and tables that
 * decode a token with one look-up. */
#ifndef PDX_CODEC_DOCIDS_ENTROPY_TABLES_H
#define PDX_CODEC_DOCIDS_ENTROPY_TABLES_H

#include "base/buffer.h"
#include "codec/docids/categories.h"

enum { PDX_TABLE_BITS = 8, PDX_TABLE_ENTRIES = 1 << PDX_TABLE_BITS };

/* Each member is whole bytes, so that taking it apart costs no instructions. */
typedef struct pdx_entry {
    uint8_t total_bits; /* of code and raw part; 0 if the code is longer than PDX_TABLE_BITS */
    uint8_t code_bits;  /* or, for a long code, the further bits to look at */
    int8_t if_rule;     /* all ones or all zeros */
    uint8_t context;    /* of the next token */
    uint32_t base;      /* a gap, a rule's number plus 1, or an offset into `long_codes` */
} pdx_entry;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_entropy_tables {
    /* Bits that no writer produces decode to rules past the last, whose phrases are zero. */
    pdx_grammar grammar;
    pdx_categories categories;
    pdx_entry *entries; /* by class and context */
    size_t entry_count;
    pdx_buffer long_codes;
} pdx_entropy_tables;

/* `data` is followed by PDX_BITS_SLACK bytes. Malformed data returns false without an error. */
bool pdx_entropy_tables_load(pdx_entropy_tables *tables, const uint8_t *data, size_t size_bytes,
                             uint32_t documents, pdx_error *err);
void pdx_entropy_tables_free(pdx_entropy_tables *tables);
size_t pdx_entropy_tables_bytes(const pdx_entropy_tables *tables);

static inline const pdx_entry *pdx_entry_find(const pdx_entry *table, const pdx_buffer *long_codes,
                                              uint64_t early_bits, uint64_t bits)
{
    const pdx_entry *entry = &table[early_bits % PDX_TABLE_ENTRIES];
    if (__builtin_expect(entry->total_bits == 0, 0))
        entry = (const pdx_entry *)(const void *)long_codes->data + entry->base +
                pdx_low_bits(bits >> PDX_TABLE_BITS, entry->code_bits);
    return entry;
}

/* A gap, or a rule's number plus 1. */
static inline uint32_t pdx_entry_value(const pdx_entry *entry, uint64_t bits)
{
    return entry->base + (uint32_t)(pdx_low_bits(bits, entry->total_bits) >> entry->code_bits);
}

#endif
