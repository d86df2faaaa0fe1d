/* Opens and releases the lists of a segment context, lends scratch sets, and records --explain. */
#include "query/match/segment_context.h"

#include "codec/docids/codec.h"
#include "query/parser/lookup.h"

enum { HELD_BYTES = 64 * 1024, HELD_BLOCKS = 16 };

void pdx_context_begin(pdx_segment_context *ctx, pdx_query *query, size_t segment)
{
    const pdx_segment *open = &query->index->segments.at[segment];
    *ctx = (pdx_segment_context){query,
                                 open,
                                 (uint32_t)segment,
                                 (open->documents + 63) / 64,
                                 query->term_count > PDX_MANY_TERMS,
                                 .mark = query->arena->now};
    pdx_count_blocks_of(query, segment);
}

void pdx_context_end(pdx_segment_context *ctx)
{
    ctx->frugal = true;
    for (const pdx_open_list *list = ctx->lists; list != NULL; list = list->next)
        pdx_context_rest(ctx, list);
    /* The steps of an explanation must stay. */
    if (!ctx->query->explaining)
        pdx_arena_rewind(ctx->query->arena, ctx->mark);
}

unsigned pdx_context_max_blocks(const pdx_segment_context *ctx)
{
    return PDX_MIN(HELD_BYTES / ctx->segment->file->block_bytes, (unsigned)HELD_BLOCKS);
}

pdx_open_list *pdx_context_open(pdx_segment_context *ctx, const pdx_query_term *term,
                                pdx_cursor_options options, bool freqs)
{
    pdx_query *query = ctx->query;
    const pdx_segment *segment = ctx->segment;
    const pdx_term_info *info = &term->infos[ctx->number];
    options.max_blocks = pdx_context_max_blocks(ctx);
    size_t held = PDX_MIN(pdx_list_blocks(&info->list, segment->file->payload_bytes),
                          (uint64_t)options.max_blocks) +
                  (freqs ? PDX_FREQ_CURSOR_BLOCKS : 0);
    pdx_open_list *list = pdx_query_take(query, sizeof *list);
    pdx_cursor *cursor = pdx_query_take(query, pdx_cursor_bytes());
    pdx_freq_cursor *more = freqs ? pdx_query_take(query, sizeof *more) : NULL;
    if (list == NULL || cursor == NULL || (freqs && more == NULL) ||
        !pdx_arena_charge(query->arena, ctx->frugal ? 0 : held * segment->file->block_bytes,
                          query->err))
        return NULL;
    *list = (pdx_open_list){term, info, cursor, more, .next = ctx->lists};
    pdx_cursor_open(cursor, segment->lists, &info->list, query->fetch, &options, query->err);
    if (freqs) {
        pdx_freq_cursor_open(more, &segment->freq_store, query->fetch, false, query->err);
        pdx_freq_cursor_start(more, &info->freqs, info->list.length);
    }
    return ctx->lists = list;
}

static uint32_t *take_room(void *query, size_t numbers)
{
    return pdx_query_take(query, numbers * sizeof(uint32_t));
}

pdx_open_list *pdx_context_open_positions(pdx_segment_context *ctx, const pdx_query_term *term)
{
    pdx_query *query = ctx->query;
    size_t held_bytes = (size_t)PDX_POSITION_CURSOR_BLOCKS * ctx->segment->file->block_bytes;
    pdx_open_list *list = pdx_context_open(ctx, term, (pdx_cursor_options){0}, true);
    pdx_position_cursor *positions = pdx_query_take(query, sizeof *positions);
    if (list == NULL || positions == NULL ||
        !pdx_arena_charge(query->arena, ctx->frugal ? 0 : held_bytes, query->err))
        return NULL;
    pdx_position_cursor_open(positions, list->freqs, take_room, query);
    list->positions = positions;
    return list;
}

pdx_scratch *pdx_scratch_borrow(pdx_segment_context *ctx)
{
    pdx_scratch *scratch = ctx->spare;
    if (scratch != NULL) {
        ctx->spare = scratch->below;
        return scratch;
    }
    scratch = pdx_query_take(ctx->query, sizeof *scratch);
    return scratch != NULL && pdx_set_open(&scratch->set, ctx->query) ? scratch : NULL;
}

void pdx_scratch_return(pdx_segment_context *ctx, pdx_scratch *scratch)
{
    scratch->below = ctx->spare;
    ctx->spare = scratch;
}

void pdx_explain(pdx_segment_context *ctx, const pdx_query_step *step)
{
    pdx_query *query = ctx->query;
    pdx_query_step *copy = query->explaining ? pdx_query_take(query, sizeof *copy) : NULL;
    if (copy == NULL)
        return;
    *copy = *step;
    copy->segment = ctx->number;
    copy->order = ++ctx->steps;
    if (step->documents > 0 && step->codec == NULL)
        copy->codec = pdx_codec_of(ctx->segment->record.head.coding.codec)->name;
    *(query->last_step != NULL ? &query->last_step->next : &query->steps) = copy;
    query->last_step = copy;
}

void pdx_explain_list(pdx_segment_context *ctx, const char *action, const pdx_open_list *list)
{
    const pdx_segment *segment = ctx->segment;
    const pdx_list_ref *ref = &list->info->list;
    pdx_list_settings settings =
        pdx_list_settings_of(&segment->record.head.coding, segment->index_options);
    uint64_t blocks = pdx_list_blocks(ref, segment->file->payload_bytes);
    bool bitmap = blocks > 0 && ref->length > pdx_longest_coded_list(&settings, segment->documents);
    pdx_explain(ctx, &(pdx_query_step){
                         .action = action,
                         .term = list->term->term,
                         .codec = bitmap ? "bitmap" : NULL,
                         .documents = ref->length,
                         .size_bytes = ref->size_bytes,
                         .blocks = blocks,
                         .fetched_blocks = PDX_MIN(pdx_cursor_pages_fetched(list->cursor), blocks),
                     });
}

void pdx_explain_absent(pdx_segment_context *ctx)
{
    for (const pdx_query_term *term = ctx->query->terms; term != NULL; term = term->next)
        if (term->infos[ctx->number].list.length == 0)
            pdx_explain(ctx, &(pdx_query_step){.action = "absent", .term = term->term});
}
