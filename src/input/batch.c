/* Copies documents into a batch, repairing their UTF-8 on the way. A document that does not fit is
 * cut into pieces. The cut falls after white space or punctuation wherever there is any, so that
 * the threads that analyze two batches need not share a token. */
#include "input/batch.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "input/options.h"
#include "input/stream/utf8.h"

enum {
    LEAST_BYTES = 128 * 1024, /* leaves room for text beside an id of the greatest size */
    BYTES_PER_PIECE = 64,     /* a batch has room for one piece for each so many bytes */
    CUT_SEARCH_BYTES = 4096,  /* how far back from the end of the room white space is sought */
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

/* The size of the longest beginning that ends in ASCII space or punctuation, or 0. White space is
 * preferred, as an apostrophe or a period may stand inside a token. */
static size_t cut_between_tokens(pdx_bytes text)
{
    size_t after_punctuation = 0;
    for (size_t size = text.size; size > 0; size--) {
        uint8_t byte = text.data[size - 1];
        if (byte <= ' ')
            return size;
        if (after_punctuation == 0 && byte < 0x80 && !pdx_is_letter(byte) && !pdx_is_digit(byte))
            after_punctuation = size;
        if (after_punctuation != 0 && text.size - size > CUT_SEARCH_BYTES)
            break;
    }
    return after_punctuation;
}

/* Appends buffered text to the batch's last piece: as much as surely fits, though repair may make
 * three bytes of one, and ending between tokens if it can. Returns false when the piece is full. */
static bool extend_piece(pdx_batch *batch, pdx_piece *piece, pdx_window *text, bool *repaired)
{
    size_t room = batch->capacity - batch->used;
    pdx_bytes part = {text->at, PDX_MIN(pdx_window_size(text), room)};
    if (part.size > (room - PDX_UTF8_MOST_BYTES) / 3)
        part.size = PDX_MAX(pdx_utf8_valid_bytes(part), (room - PDX_UTF8_MOST_BYTES) / 3);
    bool more = !text->ended || part.size < pdx_window_size(text);
    size_t cut = more ? cut_between_tokens(part) : part.size;
    if (more && cut == 0 && piece->text.size > 0 && !piece->splits_token)
        return false;
    piece->splits_token = more && cut == 0;
    part.size = piece->splits_token ? part.size : cut;
    size_t written =
        pdx_utf8_copy(batch->bytes + batch->used, room, &part, piece->splits_token, repaired);
    text->at = part.data;
    piece->text.size += written;
    batch->used += written;
    return batch->capacity - batch->used >= CUT_SEARCH_BYTES;
}

bool pdx_batch_add(pdx_batch *batch, pdx_bytes id, pdx_window *text, bool *repaired, pdx_error *err)
{
    PDX_ASSERT(id.size > 0 && id.size <= PDX_MAX_ID_BYTES);
    size_t least = id.size + PDX_MIN(pdx_window_size(text), batch->capacity / 4) + CUT_SEARCH_BYTES;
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
    piece->splits_token &= piece->continues;
    batch->bytes[batch->used++] = '\n';
    return !piece->continues;
}
