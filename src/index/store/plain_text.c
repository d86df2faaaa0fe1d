/* Values are appended as they come, and only the first of a field gets the field's name. A *run* is
 * a stretch of values of one field. If a field has two runs, as in
 *
 *     FIELD p VALUE one | FIELD title VALUE two | VALUE three
 *
 * where the third run belongs to p again, the document's end sorts the runs by field. The size of
 * each field is known by then, so this is a counting sort: the document is copied aside, and each
 * run is written back at its field's next free byte. It works on files, for a document of any size.
 */
#include "index/store/plain_text.h"

#include <xxhash.h>

#include "base/compiler.h"
#include "index/store/text_format.h"

/* A document's further fields are neither told apart nor sorted, and share the entry OTHERS. */
enum { OTHERS = 4096, SLOTS = 2 * OTHERS, COPY_BYTES = 16384 };

typedef struct field_entry {
    XXH128_hash_t hash; /* of its name and number */
    uint64_t bytes;     /* those of its ended runs; while sorting, where its next run goes */
    uint32_t slot;      /* the one that points to it */
} field_entry;

typedef struct pdx_field_table {
    uint32_t count;
    uint16_t slots[SLOTS];           /* open addressing: 0, or 1 more than a place in `entries` */
    field_entry entries[OTHERS + 1]; /* in the order of their first values */
    uint8_t copied[COPY_BYTES];      /* bytes on their way between the two files */
} field_table;

typedef struct run {
    uint64_t field, bytes;
} run;

bool pdx_plain_text_open(pdx_plain_text *text, pdx_temp_dir *temp_dir, pdx_error *err)
{
    *text = (pdx_plain_text){.temp_dir = temp_dir, .fields = pdx_alloc(sizeof(field_table), err)};
    pdx_temp *file = text->fields != NULL ? pdx_temp_create(temp_dir, err) : NULL;
    return file != NULL &&
           pdx_spool_writer_open(&text->out, file, 2 * (size_t)PDX_SPOOL_BUFFER_BYTES, err);
}

static void free_buffers(pdx_plain_text *text)
{
    pdx_spool_writer_close(&text->out);
    pdx_spool_writer_close(&text->side);
    pdx_temp_close(text->side.file);
    pdx_free(text->fields);
    text->side.file = NULL;
    text->fields = NULL;
}

void pdx_plain_text_close(pdx_plain_text *text)
{
    free_buffers(text);
    pdx_temp_close(text->out.file);
    text->out.file = NULL;
}

bool pdx_plain_text_seal(pdx_plain_text *text, pdx_error *err)
{
    PDX_ASSERT(text->fields->count == 0);
    bool ok = pdx_spool_flush(&text->out, err);
    free_buffers(text);
    return ok;
}

static bool put_mark(pdx_plain_text *text, enum pdx_text_mark mark, pdx_error *err)
{
    if (!pdx_spool_room(&text->out, 1, err))
        return false;
    *text->out.at++ = (uint8_t)mark;
    return true;
}

/* The field's place in the table. It is added, unless *known. */
static uint32_t find_field(field_table *fields, pdx_text_field field, bool *known)
{
    XXH128_hash_t hash = XXH3_128bits_withSeed(field.name.data, field.name.size, field.number);
    uint32_t slot = hash.low64 % SLOTS;
    while (fields->slots[slot] != 0 &&
           !XXH128_isEqual(fields->entries[fields->slots[slot] - 1].hash, hash))
        slot = (slot + 1) % SLOTS;
    *known = fields->slots[slot] != 0;
    if (*known)
        return fields->slots[slot] - 1U;
    if (fields->count == OTHERS)
        return OTHERS;
    fields->entries[fields->count] = (field_entry){.hash = hash, .slot = slot};
    fields->slots[slot] = (uint16_t)++fields->count;
    return fields->count - 1;
}

static bool end_run(pdx_plain_text *text, pdx_error *err)
{
    run ended = {text->run_field, pdx_spool_offset(&text->out) - text->run_start};
    text->fields->entries[ended.field].bytes += ended.bytes;
    text->run_start += ended.bytes;
    if (text->side.file == NULL) {
        pdx_temp *file = pdx_temp_create(text->temp_dir, err);
        if (file == NULL || !pdx_spool_writer_open(&text->side, file, PDX_SPOOL_BUFFER_BYTES, err))
            return false;
    }
    return pdx_spool_write(&text->side, &ended, sizeof ended, err);
}

static bool is_unnamed(pdx_text_field field)
{
    pdx_text_field unnamed = PDX_UNNAMED_FIELD;
    return field.number == unnamed.number && field.name.size == unnamed.name.size &&
           memcmp(field.name.data, unnamed.name.data, field.name.size) == 0;
}

bool pdx_plain_text_value(pdx_plain_text *text, pdx_text_field field, pdx_error *err)
{
    PDX_ASSERT(field.number <= PDX_TEXT_NOT_INDEXED);
    if (field.name.size > PDX_TEXT_NAME_BYTES)
        field.name.size = pdx_character_start(field.name.data, PDX_TEXT_NAME_BYTES);
    bool first = text->fields->count == 0, known = false;
    uint32_t entry = find_field(text->fields, field, &known);
    if (entry != text->run_field) {
        text->scattered |= known;
        if (!end_run(text, err))
            return false;
        text->run_field = entry;
    }
    if (first && is_unnamed(field))
        return true;
    if (first && !put_mark(text, PDX_MARK_NO_TEXT, err))
        return false;
    uint8_t head[] = {PDX_MARK_FIELD, field.number & 0x7F, (uint8_t)(field.number >> 7)};
    return (known || (pdx_spool_write(&text->out, head, sizeof head, err) &&
                      pdx_spool_write(&text->out, field.name.data, field.name.size, err))) &&
           put_mark(text, PDX_MARK_VALUE, err);
}

bool pdx_plain_text_append(pdx_plain_text *text, pdx_bytes bytes, pdx_error *err)
{
    PDX_ASSERT(text->fields->count > 0);
    text->value_bytes += bytes.size;
    return pdx_spool_write(&text->out, bytes.data, bytes.size, err);
}

/* Copies bytes that a spool has been given, and any of which may still be in its buffer. */
static bool copy(pdx_plain_text *text, pdx_spool_writer *from, uint64_t offset,
                 pdx_spool_writer *to, uint64_t to_offset, uint64_t size_bytes, pdx_error *err)
{
    uint8_t *bytes = text->fields->copied;
    for (uint64_t done = 0, part = 0; done < size_bytes; done += part) {
        part = PDX_MIN(size_bytes - done, (uint64_t)COPY_BYTES);
        if (!pdx_spool_read_back(from, offset + done, bytes, part, err) ||
            !pdx_spool_write_at(to, to_offset + done, bytes, part, err))
            return false;
    }
    return true;
}

static bool sort_runs(pdx_plain_text *text, pdx_error *err)
{
    field_table *fields = text->fields;
    uint64_t runs_end = pdx_spool_offset(&text->side), end = text->start;
    for (uint32_t i = 0; i <= fields->count; i++) {
        uint64_t size_bytes = i < fields->count ? fields->entries[i].bytes : 0;
        fields->entries[i].bytes = end;
        end += size_bytes;
    }
    if (!copy(text, &text->out, text->start, &text->side, runs_end, text->run_start - text->start,
              err))
        return false;
    run next;
    for (uint64_t at = text->runs_start, from = runs_end; at < runs_end; at += sizeof next) {
        if (!pdx_spool_read_back(&text->side, at, &next, sizeof next, err) ||
            !copy(text, &text->side, from, &text->out, fields->entries[next.field].bytes,
                  next.bytes, err))
            return false;
        fields->entries[next.field].bytes += next.bytes;
        from += next.bytes;
    }
    return true;
}

static void forget_document(pdx_plain_text *text)
{
    for (field_table *fields = text->fields; fields->count > 0;)
        fields->slots[fields->entries[--fields->count].slot] = 0;
    if (text->side.file != NULL) {
        text->side.at = text->side.start;
        (void)pdx_temp_discard(text->side.file, text->runs_start, pdx_temp_size(text->side.file));
        text->runs_start = pdx_temp_size(text->side.file);
    }
    text->start = text->run_start = pdx_spool_offset(&text->out);
    text->run_field = 0;
    text->scattered = false;
}

bool pdx_plain_text_end_document(pdx_plain_text *text, pdx_error *err)
{
    bool ok = (text->fields->count > 0 || put_mark(text, PDX_MARK_NO_TEXT, err)) &&
              (!text->scattered || (end_run(text, err) && sort_runs(text, err))) &&
              put_mark(text, PDX_MARK_END, err);
    forget_document(text);
    text->documents++;
    return ok;
}
