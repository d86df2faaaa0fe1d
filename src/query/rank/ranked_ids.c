/* Hits come in order of score, but names lie in order of docid. So the names of up to 1,024 hits
 * are read in index order, which fetches each block once, and kept until their hits' turn. */
#include "query/rank/ranked_ids.h"

enum { HITS_AT_ONCE = 1024, KEPT_BYTES = 128 * 1024 };

typedef struct name_source {
    pdx_query *query;
    pdx_docname_reader names; /* zero until the first use */
} name_source;

static bool read_name(name_source *source, uint64_t place, pdx_bytes *name)
{
    pdx_query *query = source->query;
    const pdx_docnames *names = &query->index->segments.at[place >> 32].names;
    if (source->names.names != names) {
        pdx_docname_reader_close(&source->names);
        pdx_docname_reader_open(&source->names, names, query->fetch, false);
    }
    return pdx_docname_reader_get(&source->names, (uint32_t)place, name, query->err);
}

/* A name's `data` is NULL if there was no room to keep it. */
static pdx_bytes *read_names(name_source *source, const pdx_hit *hits, size_t count)
{
    pdx_bytes *names = pdx_query_take_zeroed(source->query, count * sizeof *names);
    pdx_hit *order = pdx_query_take(source->query, count * sizeof *order);
    if (names == NULL || order == NULL)
        return NULL;
    for (size_t i = 0; i < count; i++)
        order[i] = (pdx_hit){.key = hits[i].place, .place = i};
    pdx_hits_sort(order, count);
    for (size_t i = 0, kept_bytes = 0; i < count && kept_bytes < KEPT_BYTES; i++) {
        pdx_bytes name;
        void *copy = read_name(source, order[i].key, &name)
                         ? pdx_query_take(source->query, name.size)
                         : NULL;
        if (copy == NULL)
            return NULL;
        names[order[i].place] = (pdx_bytes){memcpy(copy, name.data, name.size), name.size};
        kept_bytes += name.size;
    }
    return names;
}

void pdx_name_hits(pdx_query *query, const pdx_hit *hits, size_t count, pdx_named_hit_fn *each,
                   void *context)
{
    name_source source = {.query = query};
    pdx_arena_mark mark = query->arena->now;
    bool going = true;
    for (size_t done = 0; done < count && going; done += HITS_AT_ONCE) {
        size_t part = PDX_MIN(count - done, (size_t)HITS_AT_ONCE);
        pdx_bytes *names = read_names(&source, hits + done, part);
        going = names != NULL;
        for (size_t i = 0; going && i < part; i++)
            going =
                (names[i].data != NULL || read_name(&source, hits[done + i].place, &names[i])) &&
                each(context, hits[done + i], names[i]);
        pdx_arena_rewind(query->arena, mark);
    }
    pdx_docname_reader_close(&source.names);
}
