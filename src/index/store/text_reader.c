/* Parses a document's units into parts, by the plain form of text_format.h. A part runs as far as
 * the bytes are valid UTF-8, so one pass both checks the text and finds the next mark. */
#include "index/store/text_reader.h"

#include "base/ascii.h"
#include "base/compiler.h"
#include "index/store/unit_reader.h"
#include "input/stream/encodings/utf8.h"

struct pdx_text_reader {
    const pdx_text_store *store;
    uint64_t key;         /* that of the open unit */
    pdx_read_unit unit;   /* its `bytes` are those not yet parsed */
    bool started;         /* the document's first value has begun, or NO_TEXT is passed */
    pdx_text_field field; /* that of the last part */
    uint8_t name[PDX_TEXT_NAME_BYTES];
    pdx_unit_reader units;
};

pdx_text_reader *pdx_text_reader_create(pdx_fetch *fetch, bool scanning, pdx_error *err)
{
    pdx_text_reader *reader = pdx_alloc(sizeof *reader, err);
    if (reader == NULL)
        return NULL;
    reader->units.fetch = fetch;
    reader->units.scanning = scanning;
    reader->units.zstd = ZSTD_createDCtx();
    if (reader->units.zstd != NULL)
        return reader;
    pdx_error_set(err, PDX_ERR_MEMORY, 0, "out of memory for reading stored text");
    pdx_free(reader);
    return NULL;
}

void pdx_text_reader_free(pdx_text_reader *reader)
{
    if (reader != NULL)
        ZSTD_freeDCtx(reader->units.zstd);
    pdx_free(reader);
}

/* After a failure the document seems to have ended. */
static bool open_unit(pdx_text_reader *reader, uint64_t key, pdx_error *err)
{
    reader->key = key;
    if (pdx_unit_reader_get(&reader->units, reader->store, key, &reader->unit, err))
        return true;
    reader->unit = (pdx_read_unit){.ends_document = true};
    reader->started = true;
    return false;
}

/* Steps over the mark if it comes next. */
static bool take_mark(pdx_bytes *bytes, enum pdx_text_mark mark)
{
    bool found = bytes->size > 0 && bytes->data[0] == mark;
    *bytes = pdx_after(*bytes, found);
    return found;
}

bool pdx_text_reader_seek(pdx_text_reader *reader, const pdx_text_store *store, uint32_t place,
                          pdx_error *err)
{
    PDX_ASSERT(place < store->documents);
    if (!reader->units.scanning)
        pdx_unit_reader_forget(&reader->units);
    reader->store = store;
    reader->field = PDX_UNNAMED_FIELD;
    if (!open_unit(reader, pdx_unit_key(place, 0), err))
        return false;
    pdx_bytes *bytes = &reader->unit.bytes;
    reader->started = take_mark(bytes, PDX_MARK_NO_TEXT);
    return !reader->started ||
           (bytes->size > 0 ? bytes->data[0] == PDX_MARK_FIELD : reader->unit.ends_document) ||
           pdx_text_damaged(store, reader->unit.frame_offset, err);
}

/* Reads what follows a FIELD mark, up to the text of its first value. */
static bool take_field(pdx_text_reader *reader, pdx_bytes *bytes)
{
    if (bytes->size < 2 || (bytes->data[0] | bytes->data[1]) >= 0x80)
        return false;
    reader->field.number = bytes->data[0] | (uint32_t)bytes->data[1] << 7;
    *bytes = pdx_after(*bytes, 2);
    size_t size =
        pdx_utf8_valid_bytes((pdx_bytes){bytes->data, PDX_MIN(bytes->size, sizeof reader->name)});
    reader->field.name = (pdx_bytes){memcpy(reader->name, bytes->data, size), size};
    *bytes = pdx_after(*bytes, size);
    return take_mark(bytes, PDX_MARK_VALUE);
}

bool pdx_text_reader_next(pdx_text_reader *reader, pdx_text_part *part, pdx_error *err)
{
    pdx_bytes *bytes = &reader->unit.bytes;
    if (reader->started && bytes->size == 0 &&
        (reader->unit.ends_document || !open_unit(reader, reader->key + 1, err)))
        return false;
    bool named = reader->started && take_mark(bytes, PDX_MARK_FIELD);
    if (named && !take_field(reader, bytes))
        return pdx_text_damaged(reader->store, reader->unit.frame_offset, err);
    part->field = reader->field;
    part->starts_field = named || !reader->started;
    part->starts_value = part->starts_field || take_mark(bytes, PDX_MARK_VALUE);
    part->text = (pdx_bytes){bytes->data, pdx_utf8_valid_bytes(*bytes)};
    *bytes = pdx_after(*bytes, part->text.size);
    reader->started = true;
    return part->starts_value || part->text.size > 0 ||
           pdx_text_damaged(reader->store, reader->unit.frame_offset, err);
}

void pdx_text_reader_ahead(pdx_text_reader *reader, const pdx_text_store *store, uint32_t place)
{
    pdx_error ignored = {0};
    pdx_frame_entry entry;
    pdx_view view = {reader->units.fetch, store->file, store->summary.frames,
                     .kind = PDX_BLOCK_TEXT};
    if (view.fetch->most_ahead > 0 &&
        pdx_text_find_frame(store, NULL, false, pdx_unit_key(place, 0), &entry, &ignored))
        pdx_view_ahead(&view, entry.offset, entry.size_bytes);
}
