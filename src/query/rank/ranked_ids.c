/* The ids of some ranks at a time are read in index order, so that each block is fetched once. */
#include "query/rank/ranked_ids.h"

#include <stdlib.h>

enum { RANKS_AT_ONCE = 1024, KEPT_BYTES = 128 * 1024 };

typedef struct named {
    const pdx_hit *hit;
    pdx_bytes id; /* `data` is NULL if there was no room to keep it */
} named;

typedef struct id_source {
    pdx_query *query;
    pdx_docname_reader names; /* zero until the first use */
} id_source;

static bool read_id(id_source *source, const pdx_hit *hit, pdx_bytes *id)
{
    pdx_query *query = source->query;
    const pdx_docnames *names = &query->index->segments.at[hit->segment].names;
    if (source->names.names != names) {
        pdx_docname_reader_close(&source->names);
        pdx_docname_reader_open(&source->names, names, query->fetch, false);
    }
    return pdx_docname_reader_get(&source->names, hit->doc, id, query->err);
}

static int in_index_order(const void *a, const void *b)
{
    const pdx_hit *x = (*(named *const *)a)->hit;
    const pdx_hit *y = (*(named *const *)b)->hit;
    if (x->segment != y->segment)
        return x->segment < y->segment ? -1 : 1;
    return x->doc < y->doc ? -1 : x->doc > y->doc;
}

static named *read_ids(id_source *source, const pdx_hit *hits, size_t count)
{
    named *ranks = pdx_query_take(source->query, count * sizeof *ranks);
    named **order = pdx_query_take(source->query, count * sizeof(named *));
    if (ranks == NULL || order == NULL)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        ranks[i] = (named){.hit = &hits[i]};
        order[i] = &ranks[i];
    }
    qsort((void *)order, count, sizeof(named *), in_index_order);
    for (size_t i = 0, kept_bytes = 0; i < count && kept_bytes < KEPT_BYTES; i++) {
        pdx_bytes id;
        void *copy =
            read_id(source, order[i]->hit, &id) ? pdx_query_take(source->query, id.size) : NULL;
        if (copy == NULL)
            return NULL;
        order[i]->id = (pdx_bytes){memcpy(copy, id.data, id.size), id.size};
        kept_bytes += id.size;
    }
    return ranks;
}

void pdx_give_ranked(pdx_query *query, pdx_top *top, pdx_match_fn *match, void *context)
{
    id_source source = {.query = query};
    pdx_arena_mark mark = query->arena->now;
    pdx_top_sort(top);
    for (size_t done = 0; done < top->count && !pdx_failed(query->err); done += RANKS_AT_ONCE) {
        size_t count = PDX_MIN(top->count - done, (size_t)RANKS_AT_ONCE);
        named *ranks = read_ids(&source, top->hits + done, count);
        for (size_t i = 0; ranks != NULL && i < count; i++) {
            const pdx_hit *hit = ranks[i].hit;
            if ((ranks[i].id.data == NULL && !read_id(&source, hit, &ranks[i].id)) ||
                !match(context, ranks[i].id,
                       query->index->segments.at[hit->segment].first_document + hit->doc,
                       (double)hit->score / PDX_SCORE_ONE, query->err))
                break;
        }
        pdx_arena_rewind(query->arena, mark);
    }
    pdx_docname_reader_close(&source.names);
}
