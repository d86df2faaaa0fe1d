/* Makes the Huffman codes of the `repair` codec, and stores its model as one string of bits:
 *
 *   +-------------------+-------------+-------------+-----------------------------------+
 *   | the rules of each | code, left  | code, right | a code for each class of list and |
 *   | magnitude, 0 - 30 | symbols ... | symbols ... | each context                      |
 *   +-------------------+-------------+-------------+-----------------------------------+
 *
 * A number of rules is its width in 5 bits and then itself. A code is a 0 bit if it is unused.
 * Otherwise it is a 1 bit and, for each category, a 0 bit or else a 1 bit and its length in 4
 * bits. Codes are canonical, so the lengths define them. */
#include "codec/docids/entropy/entropy_model.h"

#include <stdlib.h>

#include "base/assert.h"
#include "base/huffman.h"
#include "base/memory.h"

enum { SYMBOLS_PER_SAMPLE = 64 };

static int increasing(const void *a, const void *b)
{
    return pdx_load64(a) < pdx_load64(b) ? -1 : 1;
}

static unsigned magnitude_of(const pdx_grammar *grammar, uint32_t rule)
{
    return pdx_log2(grammar->expansions[rule + 1].sum);
}

/* Numbers the rules by magnitude and falling frequency, by sorting keys that hold those two and
 * the rule's old number. */
static bool rank_rules(pdx_entropy_model *model, const uint64_t *counts, pdx_error *err)
{
    uint64_t *order = pdx_alloc_array(model->rules, sizeof *order, err);
    if (order == NULL)
        return false;
    for (uint32_t rule = 0; rule < model->rules; rule++) {
        uint64_t magnitude = magnitude_of(model->grammar, rule);
        uint64_t rarity = counts[rule] < UINT32_MAX ? UINT32_MAX - counts[rule] : 0;
        order[rule] = (magnitude << 32 | rarity) * PDX_MAX_RULES + rule;
        model->categories.group_sizes[magnitude]++;
    }
    qsort(order, model->rules, sizeof *order, increasing);
    pdx_categories_define(&model->categories);
    uint32_t ranks[PDX_MAGNITUDES] = {0};
    for (uint32_t place = 0; place < model->rules; place++) {
        uint32_t rule = order[place] % PDX_MAX_RULES;
        unsigned magnitude = magnitude_of(model->grammar, rule);
        model->ranked[rule + 1] = (pdx_ranked_rule){model->categories.first_categories[magnitude] +
                                                        pdx_log2(++ranks[magnitude]),
                                                    PDX_RULE + place};
    }
    pdx_free(order);
    return true;
}

bool pdx_entropy_model_create(pdx_entropy_model *model, const pdx_grammar *grammar, uint32_t rules,
                              const uint64_t *counts, uint32_t documents, pdx_error *err)
{
    PDX_ASSERT(rules <= grammar->rules);
    *model = (pdx_entropy_model){.grammar = grammar, .rules = rules, .documents = documents};
    model->ranked = pdx_alloc_array((size_t)rules + 1, sizeof *model->ranked, err);
    if (model->ranked == NULL || !rank_rules(model, counts, err))
        return false;
    model->table_entries =
        (size_t)pdx_list_classes(documents) * PDX_CONTEXTS * model->categories.count;
    model->lengths = pdx_alloc(model->table_entries, err);
    model->codes = pdx_alloc_array(model->table_entries, sizeof *model->codes, err);
    return model->lengths != NULL && model->codes != NULL;
}

void pdx_entropy_model_free(pdx_entropy_model *model)
{
    pdx_free(model->ranked);
    pdx_free(model->lengths);
    pdx_free(model->codes);
    model->ranked = NULL;
    model->lengths = NULL;
    model->codes = NULL;
}

/* The category and the stored form of a gap or a rule, without a branch between the two. */
static inline pdx_ranked_rule categorize(const pdx_entropy_model *model, uint32_t symbol)
{
    uint32_t if_rule = 0 - (symbol >> 31);
    pdx_ranked_rule ranked = model->ranked[(symbol - (PDX_RULE - 1)) & if_rule];
    ranked.category += pdx_gap_category(symbol) & ~if_rule;
    ranked.symbol += symbol & ~if_rule;
    return ranked;
}

/* Where the entries of a list's class begin in the tables. */
static size_t class_start(const pdx_entropy_model *model, uint32_t list_length)
{
    return (size_t)pdx_list_class(model->documents, list_length) * PDX_CONTEXTS *
           model->categories.count;
}

static size_t context_after(const pdx_entropy_model *model, uint32_t previous)
{
    if (previous == PDX_AT_START || previous == PDX_AT_SAMPLE)
        return previous == PDX_AT_START ? PDX_CONTEXT_START : PDX_CONTEXT_SAMPLE;
    return model->categories.contexts[categorize(model, previous).category];
}

void pdx_entropy_count_chunk(const pdx_entropy_model *model, const pdx_chunk *chunk,
                             uint64_t *histogram)
{
    const uint32_t *at = chunk->symbols;
    size_t categories = model->categories.count;
    for (uint32_t list = 0; list < chunk->head.lists; list++, at++) {
        uint64_t *counts = histogram + class_start(model, chunk->lengths[list]);
        size_t context = chunk->head.sum_before == 0 ? PDX_CONTEXT_START : PDX_CONTEXT_SAMPLE;
        for (; *at != 0; at++) {
            uint32_t category = categorize(model, *at).category;
            counts[context * categories + category]++;
            context = model->categories.contexts[category];
        }
    }
}

void pdx_entropy_count_one(const pdx_entropy_model *model, uint32_t list_length, uint32_t previous,
                           uint32_t symbol, uint64_t *histogram)
{
    histogram[class_start(model, list_length) +
              context_after(model, previous) * model->categories.count +
              categorize(model, symbol).category]++;
}

/* Where skip blocks will begin is not known yet. Any symbol but a list's first may begin one, so
 * every category that occurs needs a code in PDX_CONTEXT_SAMPLE. It gets a share of its count. */
static void predict_samples(uint64_t *counts, size_t categories)
{
    for (size_t category = 0; category < categories; category++) {
        uint64_t total = 0;
        for (size_t context = 0; context < PDX_AFTER_CONTEXTS; context++)
            total += counts[context * categories + category];
        counts[PDX_CONTEXT_SAMPLE * categories + category] +=
            (total + SYMBOLS_PER_SAMPLE - 1) / SYMBOLS_PER_SAMPLE;
    }
}

uint64_t pdx_entropy_model_fit(pdx_entropy_model *model, uint64_t *histogram)
{
    size_t categories = model->categories.count;
    uint64_t bits = 0;
    for (size_t table = 0; table * categories < model->table_entries; table++) {
        uint64_t *counts = histogram + table * categories;
        uint8_t *lengths = model->lengths + table * categories;
        if (table % PDX_CONTEXTS == 0)
            predict_samples(counts, categories);
        pdx_huffman_lengths(counts, categories, PDX_HUFFMAN_MAX_BITS, lengths);
        pdx_huffman_codes(lengths, categories, model->codes + table * categories);
        for (size_t category = 0;
             table % PDX_CONTEXTS != PDX_CONTEXT_SAMPLE && category < categories; category++)
            bits += counts[category] *
                    ((uint64_t)lengths[category] + model->categories.raw_bits[category]);
    }
    return bits;
}

static inline uint64_t codeword_of(const pdx_categories *categories, pdx_ranked_rule ranked,
                                   const uint8_t *lengths, const uint16_t *codes)
{
    uint64_t length = lengths[ranked.category];
    uint64_t raw = ranked.symbol - categories->bases[ranked.category];
    return codes[ranked.category] | raw << length |
           (length + categories->raw_bits[ranked.category]) << PDX_CODE_LENGTH_SHIFT;
}

void pdx_entropy_code(const pdx_entropy_model *model, uint32_t list_length, uint32_t previous,
                      const uint32_t *symbols, size_t count, uint64_t *codewords)
{
    size_t start = class_start(model, list_length);
    size_t context = context_after(model, previous);
    size_t categories = model->categories.count;
    for (size_t i = 0; i < count; i++) {
        pdx_ranked_rule ranked = categorize(model, symbols[i]);
        size_t table = start + context * categories;
        PDX_ASSERT(model->lengths[table + ranked.category] != 0);
        codewords[i] =
            codeword_of(&model->categories, ranked, model->lengths + table, model->codes + table);
        context = model->categories.contexts[ranked.category];
    }
}

static void store_lengths(pdx_bit_writer *out, const uint8_t *lengths, size_t categories)
{
    bool used = false;
    for (size_t category = 0; category < categories; category++)
        used |= lengths[category] != 0;
    pdx_bits_put(out, used, 1);
    for (size_t category = 0; used && category < categories; category++) {
        pdx_bits_put(out, lengths[category] != 0, 1);
        if (lengths[category] != 0)
            pdx_bits_put(out, lengths[category], PDX_LENGTH_FIELD_BITS);
    }
}

/* The left symbols of all rules share one code, and so do the right ones. */
static void store_side(const pdx_entropy_model *model, const uint32_t *rules, bool right,
                       pdx_bit_writer *out)
{
    const pdx_pair *pairs = model->grammar->pairs;
    uint64_t counts[PDX_MAX_CATEGORIES] = {0};
    uint8_t lengths[PDX_MAX_CATEGORIES];
    uint16_t codes[PDX_MAX_CATEGORIES];
    for (uint32_t rule = 0; rule < model->rules; rule++)
        counts[categorize(model, right ? pairs[rule].right : pairs[rule].left).category]++;
    pdx_huffman_lengths(counts, model->categories.count, PDX_HUFFMAN_MAX_BITS, lengths);
    pdx_huffman_codes(lengths, model->categories.count, codes);
    store_lengths(out, lengths, model->categories.count);
    for (uint32_t place = 0; place < model->rules; place++) {
        pdx_pair pair = pairs[rules[place]];
        pdx_codeword_put(out, codeword_of(&model->categories,
                                          categorize(model, right ? pair.right : pair.left),
                                          lengths, codes));
    }
}

bool pdx_entropy_model_store(const pdx_entropy_model *model, pdx_buffer *out, pdx_error *err)
{
    size_t most_bytes = 4 * PDX_MAX_CATEGORIES + model->table_entries + 12 * (size_t)model->rules;
    uint32_t *rules = pdx_alloc_array(model->rules, sizeof *rules, err);
    bool ok = rules != NULL && pdx_buffer_reserve(out, most_bytes, err);
    if (ok) {
        pdx_bit_writer bits = pdx_bits_writer(out->data + out->size);
        for (unsigned magnitude = 0; magnitude < PDX_MAGNITUDES; magnitude++) {
            uint32_t size = model->categories.group_sizes[magnitude];
            pdx_bits_put(&bits, pdx_bit_width(size), PDX_GROUP_SIZE_WIDTH_BITS);
            pdx_bits_put(&bits, size, pdx_bit_width(size));
        }
        for (uint32_t rule = 0; rule < model->rules; rule++)
            rules[model->ranked[rule + 1].symbol - PDX_RULE] = rule;
        store_side(model, rules, false, &bits);
        store_side(model, rules, true, &bits);
        for (size_t at = 0; at < model->table_entries; at += model->categories.count)
            store_lengths(&bits, model->lengths + at, model->categories.count);
        out->size += pdx_bits_to_bytes(pdx_bits_written(&bits));
    }
    pdx_free(rules);
    return ok;
}
