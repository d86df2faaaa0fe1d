/* Turns build options into an index's settings, and checks that the options of an update, or the
 * indexes of a merge, agree with settings that exist. */
#include "api/settings.h"

#include "base/memory.h"
#include "index/segment/coding_names.h"
#include "index/segment/contents.h"

static const char *const index_options_names[] = {"neither --freqs nor --positions", "--freqs",
                                                  "--positions"};

static uint64_t index_options_of(const pairdex_build_options *options)
{
    if (options->positions)
        return PDX_INDEX_POSITIONS;
    return options->freqs ? PDX_INDEX_FREQS : PDX_INDEX_DOCS;
}

static bool take_coding(pdx_index_settings *settings, const pairdex_build_options *options,
                        pdx_error *err)
{
    if (options->pairs_per_round != 0)
        settings->pairs_per_round = options->pairs_per_round;
    if (options->rules_given)
        settings->rules = (uint64_t)options->rules + 1;
    if (options->block_bytes != 0 && !pdx_is_block_size(options->block_bytes))
        return pdx_fail(err, PDX_ERR_USAGE, "--block-size must be a power of two from %d to %d",
                        PDX_MIN_BLOCK_BYTES, PDX_MAX_BLOCK_BYTES);
    if (options->block_bytes != 0)
        settings->block_bytes = options->block_bytes;
    return pdx_coding_parse(&settings->coding, options->codec, options->sampling, options->bitmaps,
                            err);
}

static pdx_analyzer_settings analyzer_of(const pairdex_build_options *options)
{
    return (pdx_analyzer_settings){options->analyzer, options->stem, options->stop_words,
                                   options->fold_accents};
}

static bool names_analyzer(const pairdex_build_options *options)
{
    return options->analyzer != NULL || options->stem != NULL || options->stop_words != NULL ||
           options->fold_accents;
}

static pdx_contents_options contents_of(const pairdex_build_options *options)
{
    return (pdx_contents_options){options->store, options->store_fields, options->fields,
                                  options->impacts, options->impact_scale};
}

bool pdx_settings_create(pdx_transaction *txn, const pairdex_build_options *options, pdx_error *err)
{
    pdx_manifest *manifest = &txn->manifest;
    pdx_index_settings *settings = &manifest->settings;
    pdx_analyzer_settings analyzer = analyzer_of(options);
    pdx_contents_options contents = contents_of(options);
    settings->block_bytes = PDX_DEFAULT_BLOCK_BYTES;
    settings->index_options = index_options_of(options);
    if (options->impacts && names_analyzer(options))
        return pdx_fail(err, PDX_ERR_USAGE,
                        "--impacts takes terms as they are, so --analyzer, --stem, --stop-words "
                        "and --fold-accents do not apply");
    if (take_coding(settings, options, err))
        manifest->analyzer = pdx_analyzer_from(&analyzer, &txn->resources.observer, err);
    if (manifest->analyzer == NULL)
        return false;
    if (pdx_analyzer_is_anserini(manifest->analyzer))
        settings->index_options = PDX_MAX(settings->index_options, (uint64_t)PDX_INDEX_FREQS);
    return pdx_contents_create(manifest, &contents, err);
}

static bool analyzer_agrees(const pdx_transaction *txn, const pairdex_build_options *options,
                            pdx_error *err)
{
    pdx_analyzer_settings given = analyzer_of(options);
    pdx_analyzer_difference difference;
    return pdx_analyzer_agrees(txn->manifest.analyzer, &given, &txn->resources.observer,
                               &difference, err) ||
           (!pdx_failed(err) &&
            pdx_fail(err, PDX_ERR_USAGE, "%s and the options have different word rules: %s",
                     txn->path, difference.text));
}

bool pdx_settings_keep(pdx_transaction *txn, const pairdex_build_options *options, pdx_error *err)
{
    pdx_index_settings *settings = &txn->manifest.settings;
    txn->manifest.fingerprint = 0;
    if (index_options_of(options) > settings->index_options)
        return pdx_fail(err, PDX_ERR_USAGE, "%s was built without %s, which only a new build adds",
                        txn->path, index_options_names[index_options_of(options)]);
    pdx_contents_options contents = contents_of(options);
    return take_coding(settings, options, err) &&
           pdx_contents_keep(&txn->manifest, txn->path, &contents, err) &&
           (!names_analyzer(options) || analyzer_agrees(txn, options, err));
}

bool pdx_settings_agree(const pdx_manifest *manifest, const char *first, const pdx_manifest *other,
                        const char *path, pdx_error *err)
{
    pdx_analyzer_difference difference;
    if (!pdx_contents_agree(manifest, first, other, path, err))
        return false;
    if (!pdx_analyzers_equal(manifest->analyzer, other->analyzer, &difference))
        return pdx_fail(err, PDX_ERR_USAGE, "%s and %s have different word rules: %s", first, path,
                        difference.text);
    if (manifest->settings.index_options != other->settings.index_options)
        return pdx_fail(err, PDX_ERR_USAGE, "%s was built with %s, but %s with %s", first,
                        index_options_names[manifest->settings.index_options], path,
                        index_options_names[other->settings.index_options]);
    return true;
}

bool pdx_settings_input(const pairdex_build_options *options, const char *const *inputs,
                        size_t input_count, pdx_reader_options *input, pdx_error *err)
{
    *input = (pdx_reader_options){.inputs = inputs,
                                  .input_count = input_count,
                                  .encoding = options->encoding,
                                  .id_field = options->id_field,
                                  .text_fields = options->text_fields,
                                  .record_name = options->record,
                                  .ids_may_repeat = options->duplicates != NULL,
                                  .strict = options->strict,
                                  .shard = options->shard,
                                  .shards = options->shards,
                                  .excludes = options->excludes,
                                  .exclude_count = options->exclude_count};
    if (input_count == 0)
        return pdx_fail(err, PDX_ERR_USAGE, "no input is given");
    if (options->shard >= PDX_MAX(options->shards, 1U))
        return pdx_fail(err, PDX_ERR_USAGE, "there is no shard %u of %u; they count from 0",
                        options->shard, options->shards);
    return options->format == NULL || pdx_input_format_parse(options->format, &input->format, err);
}

bool pdx_settings_duplicates(const pairdex_build_options *options, pdx_duplicates *policy,
                             pdx_error *err)
{
    static const char *const names[] = {"keep", "last", "error"};
    size_t number = *policy;
    bool ok = PDX_CHOOSE("policy for duplicates", options->duplicates, names, &number, err);
    *policy = (pdx_duplicates)number;
    return ok;
}

bool pdx_settings_fingerprint(pdx_transaction *txn, const pairdex_build_options *options,
                              const pdx_reader_options *input, uint64_t *fingerprint,
                              pdx_error *err)
{
    const char *texts[] = {PAIRDEX_VERSION,      options->encoding,   options->id_field,
                           options->text_fields, options->duplicates, options->record};
    uint64_t numbers[] = {0,
                          input->format,
                          input->strict,
                          input->shard,
                          input->shards,
                          options->pack,
                          options->reorder};
    pdx_reader_options files = *input;
    pdx_buffer bytes = {0};
    bool known = false;
    files.temp_dir = &txn->temp;
    files.memory_bytes = pdx_budget_segment(txn->resources.memory_bytes).fingerprint_bytes;
    bool ok = pdx_inputs_fingerprint(&files, &numbers[0], &known, err) &&
              pdx_manifest_encode(&txn->manifest, &bytes, err) &&
              pdx_buffer_append(&bytes, numbers, sizeof numbers, err);
    for (size_t i = 0; ok && i < PDX_COUNT_OF(texts); i++) {
        const char *text = texts[i] != NULL ? texts[i] : "";
        ok = pdx_buffer_append(&bytes, text, strlen(text) + 1, err);
    }
    *fingerprint = ok && known ? XXH3_64bits(bytes.data, bytes.size) | 1 : 0;
    pdx_buffer_free(&bytes);
    return ok;
}
