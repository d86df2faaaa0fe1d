/* Writes the document names. Each becomes an edit of the one before as it arrives. The edits are
 * counted and kept in a temporary file, to be coded at the end. */
#include "index/docnames/docnames_writer.h"

#include "base/memory.h"
#include "index/termdict/termdict_format.h"

enum { LEAST_TAIL_BYTES = 2, EDIT_BYTES = 5 * PDX_VARINT_MAX_BYTES };

typedef struct edit {
    uint64_t step;
    /* If that is 0: the bytes given up after the common beginning, those of them that come back at
     * the end, and what goes between. */
    uint64_t dropped, tail, first_context;
    pdx_bytes middle;
} edit;

struct pdx_docnames_writer {
    pdx_temp_dir *temp_dir;
    pdx_spool edits, directory;
    pdx_symbol_writer symbols;
    uint32_t documents;
    bool out_of_byte_order, out_of_number_order;
    uint32_t group_names;
    size_t step_context;
    uint64_t next_entry; /* the offset from which a group gets one */
    uint8_t *group;
    size_t last_size;
    uint8_t last[PDX_MAX_ID_BYTES];
};

pdx_docnames_writer *pdx_docnames_writer_create(pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_docnames_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    writer->temp_dir = temp_dir;
    if (pdx_spool_open(&writer->edits, temp_dir, err) &&
        pdx_symbols_open(&writer->symbols, PDX_NAME_CONTEXTS, err))
        return writer;
    pdx_docnames_writer_free(writer);
    return NULL;
}

void pdx_docnames_writer_free(pdx_docnames_writer *writer)
{
    if (writer == NULL)
        return;
    pdx_spool_close(&writer->edits);
    pdx_spool_close(&writer->directory);
    pdx_symbols_close(&writer->symbols);
    pdx_free(writer->group);
    pdx_free(writer);
}

/* What the last number grew by, keeping its width, if nothing else changed. */
static uint64_t step_between(const uint8_t *last, pdx_bytes id, size_t shared)
{
    size_t end = pdx_name_number_end(last, id.size);
    uint64_t from = 0;
    uint64_t to = 0;
    if (end <= shared || end - shared > PDX_NAME_DIGITS ||
        (end < id.size && memcmp(last + end, id.data + end, id.size - end) != 0))
        return 0;
    for (size_t i = shared; i < end; i++) {
        if (!pdx_is_digit(last[i]) || !pdx_is_digit(id.data[i]))
            return 0;
        from = 10 * from + last[i] - '0';
        to = 10 * to + id.data[i] - '0';
    }
    return to > from ? to - from : 0;
}

static edit edit_to(const pdx_docnames_writer *writer, pdx_bytes id, size_t shared)
{
    const uint8_t *last = writer->last;
    size_t size = writer->last_size;
    if (writer->group_names == 0)
        return (edit){.first_context = PDX_NAME_FOLLOW, .middle = id};
    uint64_t step = size == id.size ? step_between(last, id, shared) : 0;
    if (step != 0)
        return (edit){.step = step};
    size_t tail = 0;
    while (shared + tail < PDX_MIN(size, id.size) &&
           last[size - 1 - tail] == id.data[id.size - 1 - tail])
        tail++;
    tail = tail < LEAST_TAIL_BYTES ? 0 : tail;
    return (edit){0, size - shared, tail, pdx_name_first_context(last, size, shared),
                  (pdx_bytes){id.data + shared, id.size - shared - tail}};
}

/* Returns whether the group is then full. */
static bool put_edit(pdx_docnames_writer *writer, const edit *next)
{
    pdx_symbol_writer *out = &writer->symbols;
    if (writer->group_names++ == 0) {
        out->bits = pdx_bits_writer(writer->group);
        out->most_bits = 0;
    } else {
        pdx_number_put(out, PDX_NAME_STEP + writer->step_context, next->step);
        if (next->step == 0) {
            pdx_number_put(out, PDX_NAME_DROPPED, next->dropped);
            pdx_number_put(out, PDX_NAME_TAIL, next->tail);
        }
    }
    if (next->step == 0)
        pdx_text_put(out, next->first_context, PDX_NAME_FOLLOW, next->middle.data,
                     next->middle.size);
    writer->step_context = PDX_MIN(next->step, 2U);
    return writer->group_names == PDX_GROUP_NAMES || out->most_bits >= 8 * PDX_NAME_GROUP_BYTES;
}

static bool keep_edit(pdx_spool_writer *out, const edit *next, pdx_error *err)
{
    if (!pdx_spool_room(out, EDIT_BYTES, err))
        return false;
    out->at = pdx_varint_put(out->at, next->step);
    if (next->step != 0)
        return true;
    out->at = pdx_varint_put(pdx_varint_put(out->at, next->dropped), next->tail);
    out->at = pdx_varint_put(pdx_varint_put(out->at, next->first_context), next->middle.size);
    return pdx_spool_write(out, next->middle.data, next->middle.size, err);
}

static bool take_edit(pdx_spool_reader *in, edit *next, pdx_error *err)
{
    if (!pdx_spool_need(in, EDIT_BYTES + PDX_MAX_ID_BYTES, err))
        return false;
    next->step = pdx_varint_get(&in->at);
    if (next->step != 0)
        return true;
    next->dropped = pdx_varint_get(&in->at);
    next->tail = pdx_varint_get(&in->at);
    next->first_context = pdx_varint_get(&in->at);
    next->middle.size = pdx_varint_get(&in->at);
    next->middle.data = in->at;
    in->at += next->middle.size;
    return true;
}

bool pdx_docnames_writer_add(pdx_docnames_writer *writer, pdx_bytes id, pdx_error *err)
{
    size_t size = writer->last_size;
    size_t shared = pdx_shared_bytes(writer->last, id.data, PDX_MIN(size, id.size));
    bool above = shared < id.size && (shared == size || id.data[shared] > writer->last[shared]);
    writer->out_of_byte_order |= !above;
    writer->out_of_number_order |= id.size < size || (id.size == size && !above);
    edit next = edit_to(writer, id, shared);
    if (put_edit(writer, &next))
        writer->group_names = 0;
    memcpy(writer->last + shared, id.data + shared, id.size - shared);
    writer->last_size = id.size;
    writer->documents++;
    return keep_edit(&writer->edits.out, &next, err);
}

bool pdx_docnames_writer_distinct(const pdx_docnames_writer *writer)
{
    return !writer->out_of_byte_order || !writer->out_of_number_order;
}

static bool end_group(pdx_docnames_writer *writer, uint32_t end_doc, pdx_block_writer *out,
                      pdx_error *err)
{
    uint8_t bytes[PDX_NAME_ENTRY_BYTES];
    uint64_t offset = pdx_block_writer_offset(out);
    uint32_t payload_bytes = pdx_block_writer_payload(out);
    if (offset >= writer->next_entry) {
        writer->next_entry = (offset / payload_bytes + 1) * payload_bytes;
        pdx_store32(bytes, end_doc - writer->group_names);
        pdx_store64(bytes + 4, offset);
        if (!pdx_spool_write(&writer->directory.out, bytes, sizeof bytes, err))
            return false;
    }
    size_t size_bytes = pdx_bits_to_bytes(pdx_bits_written(&writer->symbols.bits));
    const uint8_t *end =
        pdx_varint_put(bytes, size_bytes * PDX_GROUP_NAMES + writer->group_names - 1);
    writer->group_names = 0;
    return pdx_block_writer_append(out, bytes, (size_t)(end - bytes), err) &&
           pdx_block_writer_append(out, writer->group, size_bytes, err);
}

bool pdx_docnames_writer_finish(pdx_docnames_writer *writer, pdx_block_writer *out,
                                pdx_docnames_summary *summary, pdx_error *err)
{
    writer->group_names = 0;
    writer->group = pdx_alloc(PDX_NAME_GROUP_MAX_BYTES + PDX_BITS_SLACK, err);
    bool ok = writer->group != NULL &&
              pdx_symbols_fit(&writer->symbols, out, &summary->codes, err) &&
              pdx_spool_rewind(&writer->edits, err) &&
              pdx_spool_open(&writer->directory, writer->temp_dir, err);
    for (uint32_t done = 1; ok && done <= writer->documents; done++) {
        edit next = {0};
        ok = take_edit(&writer->edits.in, &next, err);
        if (ok && (put_edit(writer, &next) || done == writer->documents))
            ok = end_group(writer, done, out, err);
    }
    return ok && pdx_block_writer_end(out, &summary->groups, err) &&
           pdx_block_writer_spool(out, &writer->directory, &summary->directory, err);
}
