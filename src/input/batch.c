/* Copies documents into a batch, repairing their UTF-8 on the way. A document that does not fit is
 * cut into pieces, between any two characters. */
#include "input/batch.h"

#include "base/compiler.h"
#include "base/memory.h"
#include "input/options.h"
#include "input/stream/encodings/utf8.h"

enum {
    LEAST_BYTES = 128 * 1024, /* leaves room for text beside an id of the greatest size */
    BYTES_PER_PIECE = 64,     /* a batch has room for one piece for each so many bytes */
    LEAST_ROOM_BYTES = 4096,  /* a batch with less room than this is full */
};

struct pdx_batch {
    uint8_t *bytes;        /* for each piece its id, its text, and a line feed to end its tokens */
    size_t used, capacity; /* of `bytes`, which has PDX_TEXT_SLACK_BYTES more */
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
    batch->capacity = PDX_MAX(text_bytes, (size_t)LEAST_BYTES);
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

bool pdx_batch_add(pdx_batch *batch, pdx_bytes id, pdx_window *text, bool *repaired, pdx_error *err)
{
    PDX_ASSERT(id.size > 0 && id.size <= PDX_MAX_ID_BYTES);
    size_t least = id.size + PDX_MIN(pdx_window_size(text), batch->capacity / 4) + LEAST_ROOM_BYTES;
    if (batch->count == batch->capacity / BYTES_PER_PIECE || batch->used + least > batch->capacity)
        return false;
    pdx_piece *piece = &batch->pieces[batch->count++];
    uint8_t *start = memcpy(batch->bytes + batch->used, id.data, id.size);
    *piece = (pdx_piece){.id = {start, id.size}, .text = {start + id.size, 0}};
    batch->used += id.size;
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
