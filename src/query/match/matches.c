/* Reads the matcher of each segment in turn, and gives its live documents with their names.
 *
 * A matcher fetches all the blocks of the range that it is asked for. So a query with a limit asks
 * for short ranges, which grow with the way that it has come: it goes past its last match by at
 * most a sixteenth of that way, in a number of steps that is logarithmic. */
#include "query/match/matches.h"

#include "query/match/matcher.h"
#include "query/parser/lookup.h"

enum { OVERSHOOT_DIVISOR = 16 };

/* Where the matches of one segment go. */
typedef struct outlet {
    const pdx_segment_context *ctx;
    pdx_match_fn *match; /* NULL if they are only counted */
    void *context;
    pdx_name_order order;
    pdx_docname_reader names;
} outlet;

static uint64_t limit_of(const pdx_query *query)
{
    return query->options->limit != 0 ? query->options->limit : UINT64_MAX;
}

static bool wants_more(const pdx_query *query)
{
    return query->hits < limit_of(query) && !pdx_failed(query->err);
}

static bool is_own_id(const pdx_query *query, pdx_bytes id)
{
    return query->options->skip_own_id && pdx_term_order(id, query->id) == 0;
}

static void give_matches(outlet *out, const pdx_docset *set)
{
    pdx_query *query = out->ctx->query;
    const uint64_t limit = limit_of(query);
    for (size_t i = 0; i < set->count; i++)
        for (uint64_t bits = set->bits[i]; bits != 0; bits &= bits - 1) {
            uint32_t doc = set->index[i] * 64 + (uint32_t)__builtin_ctzll(bits);
            pdx_bytes id;
            uint32_t place = 0;
            if (!pdx_name_place(&out->order, doc, &place, query->err) ||
                !pdx_docname_reader_get(&out->names, place, &id, query->err))
                return;
            if (is_own_id(query, id))
                continue;
            if ((out->match != NULL &&
                 !out->match(out->context, id, out->ctx->segment->first_document + doc, 0,
                             query->err)) ||
                ++query->hits == limit)
                return;
        }
}

/* The word at which the next range ends. It always has room for the matches that are missing. */
static uint32_t range_end(const pdx_segment_context *ctx, const pdx_matcher *root)
{
    const pdx_query *query = ctx->query;
    if (query->options->limit == 0)
        return ctx->words;
    uint64_t words = PDX_MAX((query->options->limit - query->hits) / 64,
                             (uint64_t)root->next_word / OVERSHOOT_DIVISOR + 1);
    return (uint32_t)PDX_MIN(root->next_word + words, (uint64_t)ctx->words);
}

static void match_segment(pdx_segment_context *ctx, pdx_match_fn *match, void *context)
{
    pdx_query *query = ctx->query;
    const pdx_query_options *options = query->options;
    pdx_matcher *root = pdx_matcher_for(ctx, query->root);
    pdx_docset set;
    if (root == NULL || !pdx_set_open(&set, query))
        return;
    bool naming = match != NULL || options->skip_own_id;
    bool shortcut = !naming && options->limit == 0 && ctx->segment->deleted == NULL &&
                    options->intersect == PDX_INTERSECT_AUTO;
    pdx_matcher *counted = shortcut ? pdx_union_take_largest(root) : NULL;
    query->hits += counted != NULL ? counted->cost : 0;
    outlet out; /* its reader is large, and is not to be cleared */
    out.ctx = ctx;
    out.match = match;
    out.context = context;
    out.order = pdx_segment_name_order(ctx->segment, query->fetch);
    pdx_docname_reader_open(&out.names, &ctx->segment->names, query->fetch, false);
    while (root->next_word != PDX_DOC_END && wants_more(query)) {
        pdx_matcher_read(root, 0, range_end(ctx, root), &set);
        if (counted != NULL)
            pdx_matcher_filter(counted, &set, false);
        pdx_set_drop_deleted(&set, ctx->segment->deleted);
        if (naming)
            give_matches(&out, &set);
        else
            query->hits = PDX_MIN(query->hits + pdx_set_size(&set), limit_of(query));
    }
    pdx_docname_reader_close(&out.names);
    pdx_view_release(&out.order.view);
    if (query->explaining && counted != NULL)
        counted->kind->explain(counted, "unite");
    if (query->explaining)
        root->kind->explain(root, "read");
}

void pdx_query_match(pdx_query *query, pdx_match_fn *match, void *context)
{
    const pdx_query_options *options = query->options;
    for (size_t i = options->from_segment; i < options->until_segment && wants_more(query); i++) {
        if (pdx_looks_up_late(options) && !pdx_look_up_in(query, i))
            return;
        pdx_segment_context ctx;
        pdx_context_begin(&ctx, query, i);
        match_segment(&ctx, match, context);
        if (query->explaining)
            pdx_explain_absent(&ctx);
        pdx_context_end(&ctx);
    }
}
