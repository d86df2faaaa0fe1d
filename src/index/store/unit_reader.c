/* The directory gives a unit's frame, and in the frame the unit is found by counting END marks.
 * The two frames that were used last stay decoded, so a delta's frame outlasts reading its base. */
#include "index/store/unit_reader.h"

#include "index/store/delta.h"

typedef enum role { OWN, BASE } role;

void pdx_unit_reader_forget(pdx_unit_reader *reader)
{
    reader->frames[0].file_id = reader->frames[1].file_id = 0;
}

static bool holds(const pdx_decoded_frame *frame, const pdx_text_store *store, uint64_t offset)
{
    return frame->file_id == store->file->id && frame->offset == offset;
}

/* Makes the frame `newest`. */
static bool decode(pdx_unit_reader *reader, const pdx_text_store *store, pdx_frame_entry entry,
                   pdx_error *err)
{
    if (reader->newest != NULL && holds(reader->newest, store, entry.offset))
        return true;
    pdx_decoded_frame *frame = reader->newest = &reader->frames[reader->newest == reader->frames];
    if (holds(frame, store, entry.offset))
        return true;
    frame->size_bytes = pdx_text_read_frame(store, reader->fetch, reader->zstd, entry,
                                            reader->scratch, frame->bytes, err);
    frame->file_id = frame->size_bytes > 0 ? store->file->id : 0;
    frame->offset = entry.offset;
    frame->cursors[OWN] = frame->cursors[BASE] = (pdx_unit_cursor){entry.first_key, 0};
    return frame->size_bytes > 0;
}

/* The unit as it is stored. A decoded frame ends with an END mark. */
static bool find(pdx_unit_reader *reader, const pdx_text_store *store, uint64_t key, role as,
                 pdx_read_unit *unit, pdx_error *err)
{
    pdx_frame_entry entry;
    if (!pdx_text_find_frame(store, reader->fetch, reader->scanning, key, &entry, err) ||
        !decode(reader, store, entry, err))
        return false;
    pdx_decoded_frame *frame = reader->newest;
    pdx_unit_cursor *cursor = &frame->cursors[as];
    if (cursor->key > key)
        *cursor = (pdx_unit_cursor){entry.first_key, 0};
    while (cursor->key <= key && cursor->at < frame->size_bytes) {
        const uint8_t *start = frame->bytes + cursor->at;
        const uint8_t *end = memchr(start, PDX_MARK_END, frame->size_bytes - cursor->at);
        size_t size = (size_t)(end - start);
        bool ends = size == 0 || end[-1] != PDX_MARK_MORE;
        *unit = (pdx_read_unit){{start, size - !ends}, ends, entry.offset};
        if (cursor->key == key)
            return true;
        *cursor = (pdx_unit_cursor){pdx_unit_after(cursor->key, ends), cursor->at + size + 1};
    }
    return pdx_text_damaged(store, entry.offset, err);
}

static bool is_delta(pdx_bytes stored)
{
    return stored.size > 0 && stored.data[0] == PDX_MARK_DELTA;
}

bool pdx_unit_reader_get(pdx_unit_reader *reader, const pdx_text_store *store, uint64_t key,
                         pdx_read_unit *unit, pdx_error *err)
{
    if (!find(reader, store, key, OWN, unit, err))
        return false;
    if (!is_delta(unit->bytes))
        return true;
    pdx_scan delta = pdx_scan_of(unit->bytes.data, unit->bytes.size);
    uint64_t base_key = pdx_delta_base(&delta, key);
    pdx_read_unit base;
    if (delta.bad || !find(reader, store, base_key, BASE, &base, err) || is_delta(base.bytes))
        return pdx_text_damaged(store, unit->frame_offset, err);
    unit->bytes =
        (pdx_bytes){reader->scratch, pdx_delta_apply(&delta, base.bytes, reader->scratch)};
    return !delta.bad || pdx_text_damaged(store, unit->frame_offset, err);
}
