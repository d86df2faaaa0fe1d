/* From pairdex_search_options to pdx_query_options. An option that would have no effect is refused,
 * so that no run is published under a setting that it did not have. */
#include "api/search_options.h"

#include "base/ascii.h"
#include "index/segment/coding_names.h"
#include "query/search.h"

enum { DEFAULT_FB_DOCS = 10, DEFAULT_FB_TERMS = 10 };
#define DEFAULT_ORIGINAL_WEIGHT 0.5
#define MOST_FIELD_WEIGHT 1e6

/* Digits with perhaps a period. strtod would heed the locale that the calling program has set. */
static bool scan_weight(pdx_bytes text, double *weight)
{
    double digits = 0, unit = 1;
    size_t periods = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '.') {
            periods++;
            continue;
        }
        if (text.data[i] < '0' || text.data[i] > '9')
            return false;
        digits = digits * 10 + (text.data[i] - '0');
        unit *= periods > 0 ? 10 : 1;
    }
    *weight = digits / unit;
    return periods <= 1 && text.size > periods && *weight <= MOST_FIELD_WEIGHT;
}

static bool take_field_weights(const char *given, const pdx_index *index,
                               double weights[PDX_MAX_FIELDS], pdx_error *err)
{
    const pdx_field_names *names = &index->manifest.fields;
    if (names->count == 0)
        return pdx_fail(err, PDX_ERR_USAGE, "%s has no fields to weigh: build with --fields",
                        index->path);
    for (size_t i = 0; i < PDX_MAX_FIELDS; i++)
        weights[i] = 1;
    for (pdx_bytes rest = {(const uint8_t *)given, strlen(given)}; rest.size > 0;) {
        pdx_bytes item = pdx_cut(&rest, ','), number = item;
        pdx_bytes name = pdx_trim(pdx_cut(&number, '='));
        uint32_t field = 0;
        if (!pdx_field_find(names, name, &field))
            return pdx_fail(err, PDX_ERR_USAGE,
                            "--field-weights: %s has no field '%.*s'; its fields are %s",
                            index->path, (int)name.size, name.data, pdx_field_list(names));
        if (!scan_weight(pdx_trim(number), &weights[field]))
            return pdx_fail(err, PDX_ERR_USAGE,
                            "--field-weights takes NAME=WEIGHT, with a weight from 0 to 1000000 "
                            "such as 0.5, not '%.*s'",
                            (int)item.size, item.data);
    }
    return true;
}

static bool take_feedback(const pairdex_search_options *given, pdx_feedback_options *feedback,
                          pdx_error *err)
{
    *feedback = (pdx_feedback_options){
        given->rm3, given->fb_docs != 0 ? given->fb_docs : DEFAULT_FB_DOCS,
        given->fb_terms != 0 ? given->fb_terms : DEFAULT_FB_TERMS,
        given->original_weight_given ? given->original_weight : DEFAULT_ORIGINAL_WEIGHT};
    if (!given->rm3 &&
        (given->fb_docs != 0 || given->fb_terms != 0 || given->original_weight_given))
        return pdx_fail(err, PDX_ERR_USAGE,
                        "--fb-docs, --fb-terms and --original-weight need --rm3");
    return (feedback->original_weight >= 0 && feedback->original_weight <= 1) ||
           pdx_fail(err, PDX_ERR_USAGE, "--original-weight must lie from 0 to 1");
}

static bool take_scoring(const pairdex_search_options *given, const pdx_index *index,
                         pdx_query_options *options, pdx_error *err)
{
    static const char *const rules[] = {"exact", "anserini"};
    size_t rule = pdx_analyzer_is_anserini(index->manifest.analyzer);
    if (!PDX_CHOOSE("scoring", given->scoring, rules, &rule, err))
        return false;
    options->scoring = (pdx_scoring_rule)rule;
    options->k1 = given->bm25_given ? given->k1 : PDX_DEFAULT_K1;
    options->b = given->bm25_given ? given->b : PDX_DEFAULT_B;
    if (!(options->k1 >= 0 && options->k1 <= 1e6 && options->b >= 0 && options->b <= 1))
        return pdx_fail(err, PDX_ERR_USAGE, "k1 must lie from 0 to 1000000, and b from 0 to 1");
    if (given->top == 0 && (given->scoring != NULL || given->field_weights != NULL))
        return pdx_fail(err, PDX_ERR_USAGE, "--scoring and --field-weights need --top");
    return !(index->manifest.settings.impacts && given->bm25_given) ||
           pdx_fail(
               err, PDX_ERR_USAGE,
               "%s has impacts, which are ranked by the dot product: --k1 and --b do not apply",
               index->path);
}

bool pdx_api_query_options(const pairdex_search_options *given, const pdx_index *index,
                           pdx_query_options *options, double field_weights[PDX_MAX_FIELDS],
                           pdx_error *err)
{
    static const char *const operators[] = {"and", "or"};
    static const char *const algorithms[] = {"auto",    "merge",   "skip",   "svs-seq",
                                             "svs-bin", "svs-exp", "lookup", "by"};
    size_t any_word = given->top != 0;
    size_t algorithm = PDX_INTERSECT_AUTO;
    size_t parts = PDX_MAX(given->parts, 1U);
    size_t segments = index->segments.count;
    if (!PDX_CHOOSE("operator", given->op, operators, &any_word, err) ||
        !PDX_CHOOSE("algorithm", given->intersect, algorithms, &algorithm, err))
        return false;
    if (given->part >= parts)
        return pdx_fail(err, PDX_ERR_USAGE, "there is no part %u of %zu", given->part, parts);
    *options = (pdx_query_options){
        .any_term = any_word,
        .op_given = given->op != NULL,
        .intersect = (pdx_intersect)algorithm,
        .top = given->limit != 0 ? (uint32_t)PDX_MIN(given->top, given->limit) : given->top,
        .exhaustive = given->exhaustive,
        .from_segment = (given->part * segments + parts - 1) / parts,
        .until_segment = ((given->part + 1) * segments + parts - 1) / parts,
        .partial = parts > 1,
        .limit = given->limit,
        .snippets = given->snippets,
        .pretokenized = given->pretokenized,
        .skip_own_id = given->skip_own_id,
        .field_weights = given->field_weights != NULL ? field_weights : NULL,
    };
    return take_scoring(given, index, options, err) &&
           take_feedback(given, &options->feedback, err) &&
           (given->field_weights == NULL ||
            take_field_weights(given->field_weights, index, field_weights, err)) &&
           pdx_query_options_check(index, options, err);
}
