/* Computes each term's idf. Deleted documents must not count, so in a segment that has some, the
 * term's list is intersected with them. */
#include "query/rank/weights.h"

#include <math.h>

#include "query/match/segment_context.h"

static uint64_t count_by_list(const pdx_segment_context *ctx, pdx_cursor *cursor, pdx_docset *set)
{
    uint64_t live = 0;
    for (uint32_t word = 0; word < ctx->words; live += pdx_set_size(set)) {
        word = pdx_cursor_read(cursor, word, ctx->words, set);
        pdx_set_drop_deleted(set, ctx->segment->deleted);
    }
    return live;
}

static uint64_t count_deleted(const pdx_segment_context *ctx, pdx_cursor *cursor, pdx_docset *set)
{
    uint64_t deleted = 0;
    for (uint32_t word = 0; word < ctx->words; word += PDX_SET_WORDS) {
        pdx_set_gather(set, ctx->segment->deleted + word, word,
                       PDX_MIN(ctx->words - word, (uint32_t)PDX_SET_WORDS));
        pdx_cursor_keep(cursor, set);
        deleted += pdx_set_size(set);
    }
    return deleted;
}

/* The shorter of the list and the deletions leads, so only blocks that matter are fetched. */
static uint64_t live_documents(pdx_query *query, size_t segment, const pdx_query_term *term)
{
    uint64_t length = term->infos[segment].list.length;
    uint64_t deleted = query->index->segments.at[segment].record.deleted.documents;
    if (length == 0 || deleted == 0)
        return length;
    pdx_segment_context ctx;
    pdx_docset set;
    pdx_context_begin(&ctx, query, segment);
    const pdx_open_list *list = pdx_context_open(&ctx, term, (pdx_cursor_options){0}, false);
    if (list != NULL && pdx_set_open(&set, query))
        length = length <= deleted ? count_by_list(&ctx, list->cursor, &set)
                                   : length - count_deleted(&ctx, list->cursor, &set);
    pdx_context_end(&ctx);
    pdx_arena_rewind(query->arena, ctx.mark); /* it has no step of an explanation to keep */
    return length;
}

double pdx_term_idf(pdx_query *query, const pdx_query_term *term)
{
    const pdx_segments *segments = &query->index->segments;
    uint64_t documents = 0;
    for (size_t i = 0; i < segments->count; i++)
        documents += live_documents(query, i, term);
    double holding = (double)PDX_MIN(documents, segments->live_documents);
    double lacking = (double)segments->live_documents - holding;
    return log(1 + (lacking + 0.5) / (holding + 0.5));
}

bool pdx_weigh_terms(pdx_query *query)
{
    double total = 0;
    for (pdx_query_term *term = query->terms; term != NULL; term = term->next)
        total += term->weight = term->scored > 0 ? term->scored * pdx_term_idf(query, term) : 0;
    for (query->score_unit = 0x1p40; total * query->score_unit >= 0x1p51;)
        query->score_unit /= 2;
    for (pdx_query_term *term = query->terms; term != NULL; term = term->next)
        term->weight *= query->score_unit;
    return !pdx_failed(query->err);
}
