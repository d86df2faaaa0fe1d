/* In format 1 the names form Huffman-coded groups of up to 64. The first of a group is spelled
 * out, and each other is an edit of the one before: either its last number grows by a *step*, or
 * its middle is replaced. So reading a name decodes all those before it in its group.
 * docs/format.md has the bits. */
#include "index/docnames/names_v1.h"

#include "index/docnames/name_group.h"

enum {
    GROUP_NAMES = 64,
    GROUP_MAX_BYTES = 8192 + 64 + PDX_MAX_ID_BYTES * PDX_SYMBOL_BITS / 8,
    CONTEXT_STEP = 0, /* three: after a step of 0, which stands for a replacement; of 1; of more */
    CONTEXT_DROPPED = 3,
    CONTEXT_TAIL,
    CONTEXT_FIRST, /* a middle's first byte, by the class of the byte that it replaces */
    CONTEXT_FOLLOW = CONTEXT_FIRST + PDX_BYTE_CLASSES + 1,
};

static size_t first_context(const uint8_t *before, size_t size_bytes, size_t kept)
{
    return CONTEXT_FIRST +
           (kept < size_bytes ? pdx_byte_classes[before[kept]] : (size_t)PDX_BYTE_CLASSES);
}

/* Where a name's last digit ends; 0 if it has none. */
static size_t number_end(const uint8_t *id, size_t size_bytes)
{
    while (size_bytes > 0 && !pdx_is_digit(id[size_bytes - 1]))
        size_bytes--;
    return size_bytes;
}

void pdx_names_v1_close(pdx_names_v1_reader *reader)
{
    pdx_buffer_free(&reader->group);
    pdx_buffer_free(&reader->id);
}

static bool malformed(pdx_names_v1_reader *reader, pdx_error *err)
{
    uint64_t offset = PDX_MIN(reader->next_offset, reader->view->extent.size_bytes);
    reader->doc = reader->end_doc = 0;
    return pdx_damaged(reader->view->file, pdx_view_block(reader->view, offset - (offset > 0)),
                       "the document ids are malformed", err);
}

/* Goes to the directory's last group at or before `doc`, unless reading on is nearer. */
static void jump(pdx_names_v1_reader *reader, uint32_t doc)
{
    const uint8_t *entry = reader->directory;
    for (size_t size = reader->entries; size > 1; size -= size / 2)
        if (pdx_load32(entry + size / 2 * PDX_NAMES_V1_ENTRY_BYTES) <= doc)
            entry += size / 2 * PDX_NAMES_V1_ENTRY_BYTES;
    if (doc < reader->end_doc || pdx_load32(entry) > reader->end_doc) {
        reader->end_doc = pdx_load32(entry);
        reader->next_offset = pdx_load64(entry + 4);
    }
}

/* Moves over the next group, and gives the size of its bits. */
static bool pass_group(pdx_names_v1_reader *reader, size_t *size_bytes, pdx_error *err)
{
    uint64_t head = 0;
    size_t left = 0;
    const uint8_t *at = NULL;
    for (unsigned shift = 0; shift == 0 || at[-1] >= 0x80; shift += 7, left--) {
        if (shift > 21)
            return malformed(reader, err);
        if (left == 0 && (at = pdx_view_at(reader->view, reader->next_offset, &left, err)) == NULL)
            return false;
        head |= (uint64_t)(*at++ & 0x7F) << shift;
        reader->next_offset++;
    }
    *size_bytes = head / GROUP_NAMES;
    reader->next_offset += *size_bytes;
    reader->first_doc = reader->doc = reader->end_doc;
    reader->end_doc += (uint32_t)(head % GROUP_NAMES) + 1;
    return *size_bytes - 1 < GROUP_MAX_BYTES || malformed(reader, err);
}

static bool open_group(pdx_names_v1_reader *reader, uint32_t doc, pdx_error *err)
{
    size_t size_bytes = 0;
    jump(reader, doc);
    do
        if (!pass_group(reader, &size_bytes, err))
            return false;
    while (reader->end_doc <= doc);
    if (reader->first_doc > doc)
        return malformed(reader, err);
    const uint8_t *data = NULL;
    if (pdx_buffer_reserve(&reader->group, size_bytes, err))
        data = pdx_view_span(reader->view, reader->next_offset - size_bytes, size_bytes,
                             reader->group.data, err);
    reader->in = (pdx_symbol_reader){reader->in.tables, data, .end = 8 * (uint32_t)size_bytes};
    reader->end_doc = data == NULL ? 0 : reader->end_doc;
    reader->id.size = 0;
    return data != NULL;
}

static bool add_step(pdx_buffer *id, uint64_t step)
{
    for (size_t end = number_end(id->data, id->size); step != 0; step /= 10) {
        if (end == 0 || !pdx_is_digit(id->data[end - 1]))
            return false;
        step += (uint64_t)(id->data[--end] - '0');
        id->data[end] = (uint8_t)('0' + step % 10);
    }
    return true;
}

/* The new middle is decoded behind the id, and then moved into place. */
static bool replace_middle(pdx_names_v1_reader *reader, bool first, pdx_error *err)
{
    pdx_symbol_reader *in = &reader->in;
    pdx_buffer *id = &reader->id;
    uint64_t dropped = first ? 0 : pdx_number_get(in, CONTEXT_DROPPED);
    uint64_t tail = first ? 0 : pdx_number_get(in, CONTEXT_TAIL);
    if (dropped > id->size || tail > dropped)
        return malformed(reader, err);
    size_t kept = id->size - dropped;
    size_t room = PDX_MIN(PDX_MAX_ID_BYTES - kept - tail, in->end - in->bit);
    if (!pdx_buffer_reserve(id, room + tail, err))
        return false;
    uint8_t *end = id->data + id->size;
    size_t context = first ? CONTEXT_FOLLOW : first_context(id->data, id->size, kept);
    size_t middle = pdx_text_get(in, context, CONTEXT_FOLLOW, end, room);
    memcpy(end + middle, end - tail, tail);
    memmove(id->data + kept, end, middle + tail);
    id->size = kept + middle + tail;
    return true;
}

bool pdx_names_v1_read(pdx_names_v1_reader *reader, uint32_t doc, pdx_bytes *id, pdx_error *err)
{
    if ((doc >= reader->end_doc || doc + 1 < reader->doc) && !open_group(reader, doc, err))
        return false;
    for (; reader->doc <= doc; reader->doc++) {
        bool first = reader->doc == reader->first_doc;
        uint64_t step =
            first ? 0 : pdx_number_get(&reader->in, CONTEXT_STEP + reader->step_context);
        reader->step_context = PDX_MIN(step, 2U);
        if (step == 0 && !replace_middle(reader, first, err))
            return false;
        if (reader->in.bad || !add_step(&reader->id, step))
            return malformed(reader, err);
    }
    *id = (pdx_bytes){reader->id.data, reader->id.size};
    return true;
}
