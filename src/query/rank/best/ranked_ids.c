/* Hits come in order of score, but names lie in an order of their own. So the names of up to
 * 1,024 hits are read in that order, which fetches each block once, and kept until their hits'
 * turn. */
#include "query/rank/best/ranked_ids.h"

#include "index/store/text_reader.h"
#include "query/parser/lookup.h"

enum {
    HITS_AT_ONCE = 1024,
    KEPT_BYTES = 128 * 1024, /* of their names; the rest are read when their turn comes */
    USUAL_NAME_BYTES = 64,   /* room is first taken for names of this size */
    HELD_BYTES = 64 * 1024,  /* of blocks that are pinned at once */
    HINTED_TEXTS = 16,
};

typedef struct name_source {
    pdx_query *query;
    pdx_docname_reader names; /* zero until the first use */
} name_source;

/* The reader for the segment of a hit's `place`. */
static pdx_docname_reader *reader_for(name_source *source, uint64_t place)
{
    pdx_query *query = source->query;
    const pdx_docnames *names = &query->index->segments.at[place >> 32].names;
    pdx_count_blocks_of(query, place >> 32);
    if (source->names.names != names) {
        pdx_docname_reader_close(&source->names);
        pdx_docname_reader_open(&source->names, names, query->fetch, false);
    }
    return &source->names;
}

/* In each key, replaces the docid by the place of its name. The keys increase. Returns whether that
 * may have changed any. */
static bool find_names(pdx_query *query, pdx_hit *order, size_t count)
{
    bool changed = false;
    for (size_t first = 0, end = 0; first < count; first = end) {
        uint64_t number = order[first].key >> 32;
        while (end < count && order[end].key >> 32 == number)
            end++;
        pdx_name_order names =
            pdx_segment_name_order(&query->index->segments.at[number], query->fetch);
        if (names.view.extent.size_bytes == 0)
            continue;
        pdx_count_blocks_of(query, number);
        for (size_t i = first; i < end && pdx_fetch_is_cold(query->fetch); i++)
            pdx_name_order_ahead(&names, (uint32_t)order[i].key);
        uint32_t place = 0;
        for (size_t i = first;
             i < end && pdx_name_place(&names, (uint32_t)order[i].key, &place, query->err); i++)
            order[i].key = number << 32 | place;
        pdx_view_release(&names.view);
        changed = true;
    }
    return changed;
}

static bool read_name(name_source *source, uint64_t place, pdx_bytes *name)
{
    pdx_query *query = source->query;
    pdx_hit hit = {.key = place};
    (void)find_names(query, &hit, 1);
    return !pdx_failed(query->err) &&
           pdx_docname_reader_get(reader_for(source, place), (uint32_t)hit.key, name, query->err);
}

/* Reads the names of the places order[i].key, which increase, into `names`, as far as KEPT_BYTES
 * allows. Returns their number. */
static size_t read_in_order(name_source *source, const pdx_hit *order, size_t count,
                            pdx_bytes *names)
{
    pdx_query *query = source->query;
    uint32_t *docs = pdx_query_take(query, count * sizeof *docs);
    for (size_t i = 0; docs != NULL && i < count; i++)
        docs[i] = (uint32_t)order[i].key;
    pdx_name_batch batch = {.ids = names};
    size_t done = 0;
    size_t taken_bytes = 0;
    for (bool full = true; done < count && !pdx_failed(query->err);) {
        if (full && taken_bytes == KEPT_BYTES)
            break;
        if (full) {
            batch.text_bytes = PDX_MIN(PDX_MAX(count * USUAL_NAME_BYTES, 3 * taken_bytes),
                                       KEPT_BYTES - taken_bytes);
            taken_bytes += batch.text_bytes;
            if ((batch.text = pdx_query_take(query, batch.text_bytes)) == NULL)
                break;
        }
        size_t end = done + 1;
        while (end < count && order[end].key >> 32 == order[done].key >> 32)
            end++;
        pdx_docname_reader *reader = reader_for(source, order[done].key);
        batch.max_blocks =
            PDX_MIN(HELD_BYTES / reader->names->file->block_bytes, (unsigned)PDX_FETCH_MAX_BLOCKS);
        done += pdx_docname_reader_get_many(reader, docs + done, end - done, &batch, query->err);
        full = done < end;
    }
    return done;
}

/* A name's `data` is NULL if there was no room to keep it. */
static pdx_bytes *read_names(name_source *source, const pdx_hit *hits, size_t count)
{
    pdx_query *query = source->query;
    pdx_bytes *names = pdx_query_take_zeroed(query, count * sizeof *names);
    pdx_bytes *in_order = pdx_query_take(query, count * sizeof *in_order);
    pdx_hit *order = pdx_query_take(query, count * sizeof *order);
    size_t held_bytes =
        PDX_MIN(count * query->index->manifest.settings.block_bytes, (size_t)HELD_BYTES);
    if (names == NULL || in_order == NULL || order == NULL ||
        !pdx_arena_charge(query->arena, held_bytes, query->err))
        return NULL;
    for (size_t i = 0; i < count; i++)
        order[i] = (pdx_hit){.key = hits[i].place, .place = i};
    pdx_hits_sort(order, count);
    if (find_names(query, order, count))
        pdx_hits_sort(order, count);
    size_t kept = read_in_order(source, order, count, in_order);
    for (size_t i = 0; i < kept; i++)
        names[order[i].place] = in_order[i];
    return pdx_failed(query->err) ? NULL : names;
}

void pdx_name_hits(pdx_query *query, const pdx_hit *hits, size_t count, pdx_named_hit_fn *each,
                   void *context)
{
    name_source source = {.query = query};
    pdx_arena_mark mark = query->arena->now;
    bool going = true, counting = query->fetch->counting;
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
    query->fetch->counting = counting;
}

/* A document's text has the place of its name. */
void pdx_hint_texts(pdx_query *query, const pdx_hit *hits, size_t count)
{
    pdx_hit order[HINTED_TEXTS];
    if (!pdx_fetch_is_cold(query->fetch))
        return;
    count = PDX_MIN(count, (size_t)HINTED_TEXTS);
    for (size_t i = 0; i < count; i++)
        order[i] = (pdx_hit){.key = hits[i].place};
    pdx_hits_sort(order, count);
    (void)find_names(query, order, count);
    for (size_t i = 0; i < count && !pdx_failed(query->err); i++)
        pdx_text_reader_ahead(query->text, query->index->segments.at[order[i].key >> 32].text,
                              (uint32_t)order[i].key);
}
