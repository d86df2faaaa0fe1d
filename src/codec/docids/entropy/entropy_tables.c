/* Loads the stored model of the `repair` codec (entropy_model.c draws it) into look-up tables.
 * The bytes are untrusted. Every entry of every table gets filled, the unused ones with an
 * invalid rule, so that decoding never leaves the tables whatever a list holds. */
#include "codec/docids/entropy/entropy_tables.h"

#include "base/compiler.h"
#include "base/huffman.h"
#include "base/memory.h"
#include "codec/docids/entropy/entropy_model.h"

typedef struct loader {
    pdx_entropy_tables *tables;
    const uint8_t *data;   /* the stored model */
    uint64_t bit, end_bit; /* the place in it, and its size */
    pdx_error *err;
} loader;

/* Past the end it yields zeros. That `bit` has gone too far is noticed once, when all is loaded. */
static uint64_t peek(const loader *in)
{
    return in->bit <= in->end_bit ? pdx_bits_peek(in->data, in->bit) : 0;
}

static uint32_t take(loader *in, unsigned width)
{
    uint32_t value = (uint32_t)pdx_low_bits(peek(in), width);
    in->bit += width;
    return value;
}

static pdx_entry make_entry(const pdx_categories *categories, uint32_t category, uint8_t length)
{
    bool rule = category >= PDX_GAP_CATEGORIES;
    return (pdx_entry){(uint8_t)(length + categories->raw_bits[category]), length, (int8_t)-rule,
                       categories->contexts[category],
                       categories->bases[category] - (rule ? PDX_RULE - 1 : 0)};
}

static void fill(pdx_entry *table, size_t size, size_t first, size_t step, pdx_entry entry)
{
    for (size_t i = first; i < size; i += step)
        table[i] = entry;
}

/* Gives a second table to each entry of `table` that long codes begin with. longest[i] is the
 * length of the longest code that begins with the bits i. */
static bool link_long_codes(loader *in, pdx_entry *table, const uint8_t *longest, pdx_entry invalid)
{
    pdx_buffer *long_codes = &in->tables->long_codes;
    for (size_t i = 0; i < PDX_TABLE_ENTRIES; i++) {
        if (longest[i] <= PDX_TABLE_BITS)
            continue;
        uint32_t bits = longest[i] - (uint32_t)PDX_TABLE_BITS;
        if (!pdx_buffer_reserve(long_codes, sizeof(pdx_entry) << bits, in->err))
            return false;
        uint32_t offset = (uint32_t)(long_codes->size / sizeof(pdx_entry));
        fill((pdx_entry *)(void *)long_codes->data + offset, (size_t)1 << bits, 0, 1, invalid);
        table[i] = (pdx_entry){.code_bits = (uint8_t)bits, .base = offset};
        long_codes->size += sizeof(pdx_entry) << bits;
    }
    return true;
}

/* Reads the lengths of one Huffman code, and fills its table. */
static bool load_table(loader *in, pdx_entry *table)
{
    const pdx_categories *categories = &in->tables->categories;
    pdx_entry invalid = make_entry(categories, categories->count, 1);
    uint8_t lengths[PDX_MAX_CATEGORIES];
    uint16_t codes[PDX_MAX_CATEGORIES];
    uint8_t longest[PDX_TABLE_ENTRIES] = {0};
    fill(table, PDX_TABLE_ENTRIES, 0, 1, invalid);
    if (take(in, 1) == 0)
        return true;
    for (uint32_t category = 0; category < categories->count; category++)
        lengths[category] = (uint8_t)take(in, take(in, 1) * PDX_LENGTH_FIELD_BITS);
    if (!pdx_huffman_codes(lengths, categories->count, codes))
        return false;
    for (uint32_t category = 0; category < categories->count; category++) {
        size_t first = codes[category] % PDX_TABLE_ENTRIES;
        if (lengths[category] > PDX_TABLE_BITS)
            longest[first] = PDX_MAX(longest[first], lengths[category]);
        else if (lengths[category] > 0)
            fill(table, PDX_TABLE_ENTRIES, first, (size_t)1 << lengths[category],
                 make_entry(categories, category, lengths[category]));
    }
    if (!link_long_codes(in, table, longest, invalid))
        return false;
    for (uint32_t category = 0; category < categories->count; category++) {
        if (lengths[category] <= PDX_TABLE_BITS)
            continue;
        size_t first = codes[category] % PDX_TABLE_ENTRIES;
        fill((pdx_entry *)(void *)in->tables->long_codes.data + table[first].base,
             (size_t)1 << (longest[first] - PDX_TABLE_BITS), codes[category] >> PDX_TABLE_BITS,
             (size_t)1 << (lengths[category] - PDX_TABLE_BITS),
             make_entry(categories, category, lengths[category]));
    }
    return true;
}

/* Reads the left or the right symbols of all rules, with the code that precedes them. */
static bool load_side(loader *in, bool right)
{
    pdx_entropy_tables *tables = in->tables;
    pdx_entry table[PDX_TABLE_ENTRIES];
    if (!load_table(in, table))
        return false;
    for (uint32_t rule = 0; rule < tables->grammar.rules; rule++) {
        uint64_t bits = peek(in);
        const pdx_entry *entry = pdx_entry_find(table, &tables->long_codes, bits, bits);
        pdx_pair *pair = &tables->grammar.pairs[rule];
        *(right ? &pair->right : &pair->left) =
            pdx_entry_value(entry, bits) + (entry->if_rule != 0 ? PDX_RULE - 1 : 0);
        in->bit += entry->total_bits;
    }
    tables->long_codes.size = 0;
    return true;
}

static bool load_dictionary(loader *in, uint32_t documents)
{
    pdx_entropy_tables *tables = in->tables;
    uint64_t rules = 0;
    for (unsigned magnitude = 0; magnitude < PDX_MAGNITUDES; magnitude++) {
        tables->categories.group_sizes[magnitude] = take(in, take(in, PDX_GROUP_SIZE_WIDTH_BITS));
        rules += tables->categories.group_sizes[magnitude];
    }
    if (rules > PDX_MAX_RULES || 2 * rules > in->end_bit)
        return false;
    pdx_categories_define(&tables->categories);
    /* One category past the last stands for invalid codes. */
    tables->categories.bases[tables->categories.count] = PDX_RULE + (uint32_t)rules;
    /* A category's raw bits can name rules past the last, but fewer than twice as many as there
     * are. The grammar gets zeroed entries for them. */
    if (!pdx_grammar_create(&tables->grammar, 2 * (uint32_t)rules + 1, in->err))
        return false;
    tables->grammar.rules = (uint32_t)rules;
    return load_side(in, false) && load_side(in, true) &&
           pdx_grammar_derive(&tables->grammar, PDX_MAX(documents, PDX_LONGEST_RUN));
}

bool pdx_entropy_tables_load(pdx_entropy_tables *tables, const uint8_t *data, size_t size_bytes,
                             uint32_t documents, pdx_error *err)
{
    *tables = (pdx_entropy_tables){0};
    loader in = {tables, data, 0, 8 * (uint64_t)size_bytes, err};
    if (!load_dictionary(&in, documents))
        return false;
    tables->entry_count = (size_t)pdx_list_classes(documents) * PDX_CONTEXTS * PDX_TABLE_ENTRIES;
    tables->entries = pdx_alloc_array(tables->entry_count, sizeof *tables->entries, err);
    if (tables->entries == NULL)
        return false;
    for (size_t at = 0; at < tables->entry_count; at += PDX_TABLE_ENTRIES)
        if (!load_table(&in, tables->entries + at))
            return false;
    return pdx_bits_to_bytes(in.bit) == size_bytes;
}

void pdx_entropy_tables_free(pdx_entropy_tables *tables)
{
    pdx_grammar_free(&tables->grammar);
    pdx_free(tables->entries);
    pdx_buffer_free(&tables->long_codes);
    tables->entries = NULL;
}

size_t pdx_entropy_tables_bytes(const pdx_entropy_tables *tables)
{
    return pdx_grammar_bytes(&tables->grammar) + tables->entry_count * sizeof *tables->entries +
           tables->long_codes.size;
}
