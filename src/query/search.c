/* Runs one query: parses it, looks up its terms, and then matches or ranks segment by segment. */
#include "query/search.h"

#include "codec/docids/codec.h"
#include "query/match/hints.h"
#include "query/match/matcher.h"
#include "query/parser/lookup.h"
#include "query/parser/parser.h"
#include "query/rank/ranking.h"

static const char *obstacle(pdx_intersect way, const pdx_coding *coding)
{
    if (way == PDX_INTERSECT_SKIP && !pdx_codec_of(coding->codec)->has_grammar)
        return "skip needs a grammar: build with --codec repair or --codec repair-fixed";
    if (way == PDX_INTERSECT_LOOKUP && coding->sampling != PDX_SAMPLING_B)
        return "lookup needs (b)-sampling: build with --sampling b:B";
    if (way > PDX_INTERSECT_SKIP && coding->sampling == PDX_SAMPLING_NONE)
        return "svs and by need samples: build with --sampling a:K or --sampling b:B";
    return NULL;
}

bool pdx_query_options_check(const pdx_index *index, const pdx_query_options *options,
                             pdx_error *err)
{
    if (options->top != 0 && index->manifest.settings.index_options == PDX_INDEX_DOCS)
        return pdx_fail(err, PDX_ERR_USAGE, "%s has no frequencies to rank by: build with --freqs",
                        index->path);
    for (size_t i = 0; i < index->segments.count; i++) {
        const char *cause = obstacle(options->intersect, &index->segments.at[i].record.head.coding);
        if (cause != NULL)
            return pdx_fail(err, PDX_ERR_USAGE, "%s: --intersect %s", index->path, cause);
    }
    return true;
}

static void give_matches(const pdx_segment_context *ctx, const pdx_docset *set,
                         pdx_name_order *order, pdx_docname_reader *names, pdx_match_fn *match,
                         void *context)
{
    pdx_error *err = ctx->query->err;
    for (size_t i = 0; i < set->count; i++)
        for (uint64_t bits = set->bits[i]; bits != 0; bits &= bits - 1) {
            uint32_t doc = set->index[i] * 64 + (uint32_t)__builtin_ctzll(bits);
            pdx_bytes id;
            uint32_t place = 0;
            if (!pdx_name_place(order, doc, &place, err) ||
                !pdx_docname_reader_get(names, place, &id, err) ||
                !match(context, id, ctx->segment->first_document + doc, 0, err))
                return;
        }
}

static void match_segment(pdx_segment_context *ctx, pdx_match_fn *match, void *context)
{
    pdx_query *query = ctx->query;
    pdx_matcher *root = pdx_matcher_for(ctx, query->root);
    pdx_docset set;
    pdx_docname_reader names;
    if (root == NULL || !pdx_set_open(&set, query))
        return;
    bool shortcut = match == NULL && ctx->segment->deleted == NULL &&
                    query->options->intersect == PDX_INTERSECT_AUTO;
    pdx_matcher *counted = shortcut ? pdx_union_take_largest(root) : NULL;
    query->hits += counted != NULL ? counted->cost : 0;
    pdx_name_order order = pdx_segment_name_order(ctx->segment, query->fetch);
    pdx_docname_reader_open(&names, &ctx->segment->names, query->fetch, false);
    while (root->next_word != PDX_DOC_END && !pdx_failed(query->err)) {
        pdx_matcher_read(root, 0, ctx->words, &set);
        if (counted != NULL)
            pdx_matcher_filter(counted, &set, false);
        pdx_set_drop_deleted(&set, ctx->segment->deleted);
        query->hits += pdx_set_size(&set);
        if (match != NULL)
            give_matches(ctx, &set, &order, &names, match, context);
    }
    pdx_docname_reader_close(&names);
    pdx_view_release(&order.view);
    if (query->explaining && counted != NULL)
        counted->kind->explain(counted, "unite");
    if (query->explaining)
        root->kind->explain(root, "read");
}

bool pdx_query_run(pdx_query *query, pdx_bytes text, bool literal, pdx_match_fn *match,
                   void *context)
{
    const pdx_query_options *options = query->options;
    if (!pdx_query_parse(query, text, literal) || query->root == NULL || !pdx_look_up_terms(query))
        return !pdx_failed(query->err);
    pdx_hint_query(query);
    if (options->top != 0) {
        pdx_query_rank(query, match, context);
        return !pdx_failed(query->err);
    }
    for (size_t i = options->from_segment; i < options->until_segment && !pdx_failed(query->err);
         i++) {
        pdx_segment_context ctx;
        pdx_context_begin(&ctx, query, i);
        match_segment(&ctx, match, context);
        if (query->explaining)
            pdx_explain_absent(&ctx);
        pdx_context_end(&ctx);
    }
    return !pdx_failed(query->err);
}
