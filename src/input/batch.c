/* Copies documents into a batch, repairing their UTF-8 on the way. A document that does not fit is
 * cut into pieces, between any two characters or two entries of a vector. Spans share the room of
 * the text, and fill it from the other end:
 *
 *     | id text \n id text \n ...      free      ... spans of piece 2 | spans of piece 1 | */
#include "input/batch.h"

#include "base/compiler.h"
#include "base/memory.h"
#include "input/options.h"
#include "input/stream/encodings/utf8.h"
#include "input/vector_entry.h"

enum {
    LEAST_BYTES = 128 * 1024, /* leaves room for text beside an id of the greatest size */
    BYTES_PER_PIECE = 64,     /* a batch has room for one piece for each so many bytes */
    LEAST_ROOM_BYTES = 4096,  /* a batch with less room than this is full */
};

struct pdx_batch {
    uint8_t *bytes;        /* for each piece its id, its text, and a line feed to end its tokens */
    size_t used, capacity; /* of `bytes`, which has PDX_TEXT_SLACK_BYTES more */
    size_t limit;          /* where the spans begin in `bytes`; `capacity` if there are none */
    pdx_piece *pieces;     /* these point into `bytes` */
    size_t count;          /* the number of pieces */
};

size_t pdx_batch_memory_bytes(size_t text_bytes)
{
    size_t capacity = PDX_MAX(text_bytes, (size_t)LEAST_BYTES);
    return capacity + capacity / BYTES_PER_PIECE * sizeof(pdx_piece) + 12 * PDX_KIB;
}

pdx_batch *pdx_batch_create(size_t text_bytes, pdx_error *err)
{
    pdx_batch *batch = pdx_alloc(sizeof *batch, err);
    if (batch == NULL)
        return NULL;
    batch->capacity = batch->limit = PDX_MAX(text_bytes, (size_t)LEAST_BYTES);
    batch->bytes = pdx_alloc(batch->capacity + 1 + PDX_TEXT_SLACK_BYTES, err);
    batch->pieces = pdx_alloc_array(batch->capacity / BYTES_PER_PIECE, sizeof(pdx_piece), err);
    if (batch->bytes != NULL && batch->pieces != NULL)
        return batch;
    pdx_batch_free(batch);
    return NULL;
}

void pdx_batch_free(pdx_batch *batch)
{
    if (batch == NULL)
        return;
    pdx_free(batch->bytes);
    pdx_free(batch->pieces);
    pdx_free(batch);
}

const pdx_piece *pdx_batch_pieces(const pdx_batch *batch, size_t *count)
{
    *count = batch->count;
    return batch->pieces;
}

void pdx_batch_clear(pdx_batch *batch)
{
    batch->used = batch->count = 0;
    batch->limit = batch->capacity;
}

/* Appends buffered text to the batch's last piece. Returns false when the batch is full. */
static bool extend_piece(pdx_batch *batch, pdx_piece *piece, pdx_window *text, bool *repaired)
{
    pdx_bytes part = pdx_window_bytes(text);
    size_t written = pdx_utf8_copy(batch->bytes + batch->used, batch->capacity - batch->used, &part,
                                   !text->ended, repaired);
    text->at = part.data;
    piece->text.size += written;
    batch->used += written;
    return batch->capacity - batch->used >= LEAST_ROOM_BYTES;
}

/* Adds a piece with empty text. NULL if the batch is full. */
static pdx_piece *begin_piece(pdx_batch *batch, pdx_bytes id, const pdx_window *text)
{
    PDX_ASSERT(id.size > 0 && id.size <= PDX_MAX_ID_BYTES);
    size_t least = id.size + PDX_MIN(pdx_window_size(text), batch->capacity / 4) + LEAST_ROOM_BYTES;
    if (batch->count == batch->capacity / BYTES_PER_PIECE || batch->used + least > batch->limit)
        return NULL;
    pdx_piece *piece = &batch->pieces[batch->count++];
    uint8_t *start = memcpy(batch->bytes + batch->used, id.data, id.size);
    *piece = (pdx_piece){.id = {start, id.size}, .text = {start + id.size, 0}};
    batch->used += id.size;
    return piece;
}

bool pdx_batch_add(pdx_batch *batch, pdx_bytes id, pdx_window *text, bool *repaired, pdx_error *err)
{
    pdx_piece *piece = begin_piece(batch, id, text);
    if (piece == NULL)
        return false;
    for (bool room = true;; room = extend_piece(batch, piece, text, repaired)) {
        if (!text->ended)
            pdx_window_need(text, PDX_WINDOW_BYTES / 2, err);
        piece->continues = text->at < text->end;
        if (!piece->continues || !room)
            break;
    }
    batch->bytes[batch->used++] = '\n';
    return !piece->continues;
}

/* Moves the whole entries of a vector that fit, and returns their size. */
static size_t copy_entries(uint8_t *out, size_t room, pdx_bytes *entries, bool more)
{
    size_t size = entries->size;
    if (more || size > room) {
        const size_t most = PDX_ENTRY_HEAD_BYTES + PDX_MAX_ENTRY_TERM_BYTES;
        pdx_bytes rest = {entries->data, PDX_MIN(size, room)};
        while (rest.size >= most)
            pdx_vector_entry_take(&rest);
        size = (size_t)(rest.data - entries->data);
    }
    memcpy(out, entries->data, size);
    *entries = pdx_after(*entries, size);
    return size;
}

/* Copies as much of the rest of a value as fits. Returns whether that was all. */
static bool copy_value(pdx_batch *batch, const pdx_value *value, pdx_window *text, bool *repaired,
                       pdx_error *err)
{
    while (pdx_window_offset(text) < value->until) {
        uint64_t left = value->until - pdx_window_offset(text);
        if (batch->limit - batch->used < LEAST_ROOM_BYTES ||
            !pdx_window_need(text, (size_t)PDX_MIN(left, PDX_WINDOW_BYTES / 2), err))
            return false;
        pdx_bytes part = {text->at, (size_t)PDX_MIN(left, pdx_window_size(text))};
        uint8_t *out = batch->bytes + batch->used;
        size_t room = batch->limit - batch->used - 1; /* a line feed ends the piece */
        bool more = part.size < left;
        batch->used += value->field->number == PDX_SPAN_VECTOR
                           ? copy_entries(out, room, &part, more)
                           : pdx_utf8_copy(out, room, &part, more, repaired);
        text->at = part.data;
    }
    return true;
}

static pdx_field_span *last_span(const pdx_batch *batch)
{
    return (pdx_field_span *)(void *)(batch->bytes + batch->limit);
}

/* Moves to a value's first byte, and returns the separator that stands for those passed, or 0. A
 * tag may change the field in the middle of a token, which must stay whole. */
static uint8_t skip_to(pdx_window *text, const pdx_value *value, pdx_error *err)
{
    uint64_t from = pdx_window_offset(text);
    pdx_window_skip(text, value->from - from, err);
    if (!value->padded)
        return value->separator;
    pdx_window_skip_space(text, err);
    return value->separator == ' ' && pdx_window_offset(text) == from ? 0 : value->separator;
}

/* Adds a span for the next value, or for as much of it as fits. False if the batch is then full. */
static bool add_span(pdx_batch *batch, pdx_window *text, pdx_values *values, bool *repaired,
                     pdx_error *err)
{
    const pdx_value *value = pdx_values_peek(values);
    if (!values->is_cut) {
        batch->bytes[batch->used] = skip_to(text, value, err);
        batch->used += batch->bytes[batch->used] != 0;
    }
    size_t from = batch->used;
    batch->limit -= batch->limit % _Alignof(pdx_field_span) + sizeof(pdx_field_span);
    bool whole = copy_value(batch, value, text, repaired, err);
    *last_span(batch) = (pdx_field_span){.name = value->field->name,
                                         .text = {batch->bytes + from, batch->used - from},
                                         .field = value->field->number,
                                         .continues = !whole,
                                         .resumes = values->is_cut,
                                         .joined = values->is_cut || value->joined};
    values->is_cut = !whole;
    return whole && pdx_values_advance(values, err);
}

/* The spans were added towards lower addresses. */
static void put_in_order(pdx_field_span *spans, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        pdx_field_span other = spans[count - 1 - i];
        spans[count - 1 - i] = spans[i];
        spans[i] = other;
    }
}

bool pdx_batch_add_values(pdx_batch *batch, pdx_bytes id, pdx_window *text, pdx_values *values,
                          bool *repaired, pdx_error *err)
{
    const size_t least = LEAST_ROOM_BYTES + 2 * sizeof(pdx_field_span);
    pdx_piece *piece = begin_piece(batch, id, text);
    if (piece == NULL)
        return false;
    for (bool room = true;
         room && pdx_values_peek(values) != NULL && batch->limit - batch->used >= least;
         piece->span_count++)
        room = add_span(batch, text, values, repaired, err);
    if (piece->span_count > 0) {
        piece->spans = last_span(batch);
        put_in_order(last_span(batch), piece->span_count);
    }
    piece->text = pdx_span(piece->text.data, batch->bytes + batch->used);
    piece->continues = pdx_values_peek(values) != NULL;
    batch->bytes[batch->used++] = '\n';
    return !piece->continues;
}
