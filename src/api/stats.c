/* pairdex_stats: an index's settings and sizes, as keys and values. The keys are public. */
#include "api/handle.h"
#include "codec/docids/codec.h"
#include "index/segment/coding_names.h"
#include "index/segment/totals.h"

#define COUNT(key, value)                                                                          \
    {                                                                                              \
        key, PAIRDEX_VALUE_COUNT, .count = (value)                                                 \
    }
#define FLAG(key, value)                                                                           \
    {                                                                                              \
        key, PAIRDEX_VALUE_FLAG, .count = (value)                                                  \
    }
#define TEXT(key, value)                                                                           \
    {                                                                                              \
        key, PAIRDEX_VALUE_TEXT, .text = (value)                                                   \
    }

void pairdex_stats(const pairdex_index *index,
                   void (*each)(void *context, const pairdex_stat *stat), void *context)
{
    const pdx_manifest *manifest = &index->index.manifest;
    const pdx_index_settings *settings = &manifest->settings;
    const pdx_totals totals = pdx_totals_of(manifest);
    const pdx_sampling_name sampling = pdx_sampling_name_of(&settings->coding);
    const pdx_analyzer_kind *kind = pdx_analyzer_kind_of(manifest->analyzer);
    const char *language = pdx_analyzer_language(manifest->analyzer);
    const pairdex_stat stats[] = {
        COUNT("format_version", manifest->format_version),
        TEXT("codec", pdx_codec_of(settings->coding.codec)->name),
        TEXT("sampling", sampling.text),
        TEXT("bitmaps", pdx_bitmaps_names[settings->coding.bitmaps]),
        COUNT("block_size", settings->block_bytes),
        FLAG("freqs", settings->index_options >= PDX_INDEX_FREQS),
        FLAG("positions", settings->index_options == PDX_INDEX_POSITIONS),
        TEXT("analyzer", kind->name),
        COUNT("analyzer_version", kind->version),
        TEXT("stem", language != NULL ? language : "none"),
        COUNT("stop_words", pdx_analyzer_stop_count(manifest->analyzer)),
        FLAG("fold_accents", pdx_analyzer_folds_accents(manifest->analyzer)),
        TEXT("fields", manifest->fields.list),
        FLAG("store", settings->store != 0),
        TEXT("stored_fields", manifest->stored_fields.list),
        FLAG("impacts", settings->impacts != 0),
        {"impact_scale", PAIRDEX_VALUE_REAL, .real = settings->impact_scale},
        FLAG("imported", settings->verbatim != 0 && settings->impacts == 0),
        COUNT("segments", manifest->segment_count),
        COUNT("documents", totals.documents),
        COUNT("deleted_documents", totals.deleted_documents),
        FLAG("distinct_ids", manifest->distinct_ids),
        COUNT("terms", totals.terms),
        COUNT("postings", totals.lists.postings),
        COUNT("words", totals.tokens),
        COUNT("symbols", totals.lists.symbols),
        COUNT("bitmap_postings", totals.lists.bitmap_postings),
        COUNT("rounds", totals.lists.rounds),
        COUNT("rules", totals.lists.rules),
        COUNT("max_rule_height", totals.lists.max_rule_height),
        COUNT("rules_before_cut", totals.lists.rules_before_cut),
        COUNT("max_rule_height_before_cut", totals.lists.max_rule_height_before_cut),
        COUNT("list_bytes", totals.list_bytes),
        COUNT("dictionary_bytes", totals.lists.model_bytes),
        COUNT("vocabulary_bytes", totals.termdict_bytes),
        COUNT("name_bytes", totals.name_bytes),
        COUNT("freq_bytes", totals.freq_bytes),
        COUNT("position_bytes", totals.position_bytes),
        COUNT("text_bytes", totals.text_bytes),
        COUNT("id_table_bytes", totals.id_table_bytes),
        COUNT("deletion_bytes", totals.deletion_bytes),
        COUNT("total_bytes", totals.total_bytes),
        COUNT("resident_bytes", index->resident_bytes),
        FLAG("vocabulary_resident", index->index.termdict_resident),
        {"bits_per_posting", PAIRDEX_VALUE_REAL, .real = totals.bits_per_posting},
    };
    for (size_t i = 0; i < PDX_COUNT_OF(stats); i++)
        each(context, &stats[i]);
}
