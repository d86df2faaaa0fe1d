/* Joins a segment's id table, names, deletions and stored text. */
#include "index/segment/lookup.h"

bool pdx_segment_find_id(const pdx_segment *segment, pdx_fetch *fetch, pdx_bytes id,
                         pdx_id_hit_fn *visit, void *context, pdx_error *err)
{
    PDX_ASSERT(segment->ids != NULL);
    pdx_id_search search = {segment->ids, &segment->names, segment->deleted, fetch};
    return pdx_id_table_find(&search, id, visit, context, err);
}

static bool keep_first(void *context, pdx_id_hit hit, pdx_error *err)
{
    (void)err;
    *(pdx_id_hit *)context = hit;
    return false;
}

bool pdx_find_document(const pdx_segments *segments, pdx_fetch *fetch, pdx_bytes id,
                       pdx_found_document *found, pdx_error *err)
{
    *found = (pdx_found_document){0};
    for (size_t i = segments->count; found->segment == NULL && i-- > 0;) {
        pdx_id_hit hit = {.doc = UINT32_MAX};
        if (!pdx_segment_find_id(&segments->at[i], fetch, id, keep_first, &hit, err))
            return false;
        if (hit.doc != UINT32_MAX)
            *found = (pdx_found_document){&segments->at[i], hit.doc, hit.place};
    }
    return true;
}

bool pdx_segment_seek_text(const pdx_segment *segment, pdx_fetch *fetch, pdx_text_reader *reader,
                           uint32_t doc, pdx_error *err)
{
    PDX_ASSERT(segment->text != NULL && doc < segment->documents);
    pdx_name_order order = pdx_segment_name_order(segment, fetch);
    uint32_t place = 0;
    bool ok = pdx_name_place(&order, doc, &place, err);
    pdx_view_release(&order.view);
    return ok && pdx_text_reader_seek(reader, segment->text, place, err);
}
