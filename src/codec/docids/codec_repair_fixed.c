/* The `repair-fixed` codec: the structure of Claude, Fariña and Navarro, "Re-Pair Compression of
 * Inverted Lists". All symbols have one width, and the rule dictionary is the forest of
 * forest.h. As in the paper, rules are learned from the whole sequence until no pair repeats,
 * and then the grammar is cut where symbols and forest together are smallest. */
#define PDX_WALK_HAS_RULES

#include "base/memory.h"
#include "codec/docids/codec.h"
#include "codec/docids/forest.h"
#include "codec/docids/walk.h"

static const pdx_learn_options paper_policy = {.policy = {.least_count = 2, .least_percent = 70},
                                               .least_saving = 5};

static bool choose_cut(pdx_training *training, const pdx_sequence *sequence, uint32_t documents,
                       pdx_error *err)
{
    uint64_t *bits =
        pdx_forest_predict(&training->grammar, training->counts, sequence->symbols, documents, err);
    if (bits == NULL)
        return false;
    training->cut = 0;
    for (uint32_t cut = 1; cut <= training->grammar.rules; cut++)
        if (bits[cut] < bits[training->cut])
            training->cut = cut;
    pdx_free(bits);
    return true;
}

/* The encoder's model is an array that gives each rule's value in the forest. */
static bool train(pdx_encoder *encoder, pdx_sequence *sequence, const pdx_training_options *options,
                  pdx_error *err)
{
    pdx_training *training = &encoder->training;
    pdx_learn_options learning = paper_policy;
    if (!pdx_training_begin(training, sequence, options, &learning, err) ||
        !pdx_repair_learn(sequence, &training->grammar, &learning, &training->rounds, err) ||
        !pdx_training_end(training, sequence, options, err) ||
        (!options->rules_given && !choose_cut(training, sequence, options->documents, err)))
        return false;
    unsigned width = 0;
    encoder->model = pdx_alloc_array(training->cut, sizeof(uint32_t), err);
    bool ok = encoder->model != NULL &&
              pdx_forest_store(&training->grammar, training->cut, options->documents,
                               encoder->model, &width, &encoder->stored_model, err);
    encoder->unit_bits = PDX_MAX(width, 1);
    return ok;
}

/* Training left the rules past the cut in the sequence. */
static void prepare_chunk(const pdx_encoder *encoder, pdx_chunk *chunk)
{
    pdx_chunk_unroll(chunk, &encoder->training.grammar, encoder->training.cut);
}

static void code(const pdx_encoder *encoder, uint32_t list_length, uint32_t previous,
                 const uint32_t *symbols, size_t count, uint64_t *codewords)
{
    (void)list_length;
    (void)previous;
    const uint32_t *rule_values = encoder->model;
    for (size_t i = 0; i < count; i++) {
        uint32_t value = symbols[i] < PDX_RULE ? symbols[i] : rule_values[symbols[i] - PDX_RULE];
        codewords[i] = pdx_codeword(value, encoder->unit_bits);
    }
}

static bool load(pdx_decoder *decoder, uint8_t *stored, size_t size_bytes, pdx_error *err)
{
    pdx_forest *forest = decoder->model = pdx_alloc(sizeof *forest, err);
    if (forest == NULL) {
        pdx_free(stored);
        return false;
    }
    if (!pdx_forest_load(forest, stored, size_bytes, decoder->documents, decoder->ordinals, err))
        return false;
    decoder->unit_bits = PDX_MAX(forest->width, 1);
    decoder->model_bytes = sizeof *forest + pdx_forest_bytes(forest);
    return true;
}

static void free_decoder_model(void *model)
{
    pdx_forest_free(model);
    pdx_free(model);
}

static void open_list(const pdx_decoder *decoder, uint32_t list_length, pdx_list_code *list_code)
{
    (void)list_length;
    *list_code = (pdx_list_code){.model = decoder->model, .width = decoder->unit_bits};
}

/* The forest keeps no masks for rules, so each is expanded by scan_tree. A value that names
 * nothing gets the sum 0 and no mask, and expand_rule then refuses it. */
static inline pdx_expansion expansion_of(const pdx_forest *forest, uint32_t value)
{
    if (value <= forest->documents)
        return (pdx_expansion){value != 0 ? PDX_LAST_ONLY : 0, value, 1};
    uint32_t position = value - forest->documents - 1;
    if (position >= forest->size)
        return (pdx_expansion){0};
    return (pdx_expansion){0, pdx_forest_value(forest, position),
                           forest->lengths != NULL ? forest->lengths[position] : 0};
}

PDX_INLINE pdx_symbol peek_symbol(const pdx_symbol_reader *in)
{
    uint32_t value = (uint32_t)pdx_low_bits(in->bits, in->code.width);
    return (pdx_symbol){expansion_of(in->code.model, value), value, in->code.width, 0};
}

/* Reads the tree's leaves from left to right; the tree ends when its sum is used up. */
static bool scan_tree(const pdx_forest *forest, uint32_t position, uint64_t start, pdx_sink *sink,
                      unsigned depth)
{
    uint64_t tree_end = start + pdx_forest_value(forest, position);
    if (depth > PDX_MAX_RULE_HEIGHT)
        return false;
    while (start < PDX_MIN(tree_end, sink->until)) {
        if (pdx_forest_is_rule(forest, ++position))
            continue;
        uint32_t value = pdx_forest_value(forest, position);
        pdx_expansion expansion = expansion_of(forest, value);
        uint64_t end = start + expansion.sum;
        if (end <= sink->from)
            sink->ordinal += expansion.length;
        else if (expansion.mask != 0)
            pdx_sink_clip(sink, sink->kind, end, PDX_LAST_ONLY);
        else if (pdx_sink_wants(sink, sink->kind, start, end) &&
                 !scan_tree(forest, value - forest->documents - 1, start, sink, depth + 1))
            return false;
        start = end;
    }
    return true;
}

PDX_INLINE bool expand_rule(const pdx_list_code *list_code, uint32_t rule, uint64_t start,
                            pdx_sink *sink, pdx_sink_kind kind)
{
    (void)kind;
    const pdx_forest *forest = list_code->model;
    uint32_t position = rule - forest->documents - 1;
    return position < forest->size && pdx_forest_is_rule(forest, position) &&
           scan_tree(forest, position, start, sink, 0);
}

const pdx_codec pdx_codec_repair_fixed = {
    .name = "repair-fixed",
    .has_grammar = true,
    .train = train,
    .prepare_chunk = prepare_chunk,
    .code = code,
    .free_encoder_model = pdx_free,
    .load = load,
    .free_decoder_model = free_decoder_model,
    .open_list = open_list,
    .walks = &codec_walks,
};
