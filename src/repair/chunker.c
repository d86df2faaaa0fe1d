/* Fills chunks with gaps. The list 0 1 2 3 9 has the gaps 1 1 1 1 6; with `collapse` it is two
 * symbols, the run of four ones and 6.
 *
 * When a chunk is full, the lists that have ended are written and the current one moves to the
 * front. Only a list that fills a chunk by itself is written in parts. Its length is not known
 * until it ends, and is then patched into their heads. */
#include "repair/chunker.h"

#include <string.h>

#include "base/assert.h"
#include "base/compiler.h"

bool pdx_chunker_open(pdx_chunker *chunker, pdx_sequence *out, bool collapse, pdx_error *err)
{
    *chunker = (pdx_chunker){.out = out, .collapse = collapse};
    return pdx_chunk_create(&chunker->chunk, out->chunk_symbols, err);
}

void pdx_chunker_close(pdx_chunker *chunker)
{
    pdx_chunk_free(&chunker->chunk);
}

static bool write_chunk(pdx_chunker *chunker, uint32_t count, pdx_error *err)
{
    pdx_chunk *chunk = &chunker->chunk;
    chunk->head.number = chunker->out->chunks;
    chunk->head.count = count;
    pdx_chunk_pack(chunk);
    bool ok = pdx_sequence_append(chunker->out, chunk, err);
    chunk->head = (pdx_chunk_head){0};
    return ok;
}

/* Writes the lists that have ended, and moves the current one to the front. */
static bool write_whole_lists(pdx_chunker *chunker, pdx_error *err)
{
    if (chunker->list_start == 0)
        return true;
    if (!write_chunk(chunker, chunker->list_start, err))
        return false;
    uint32_t *symbols = chunker->chunk.symbols;
    chunker->count -= chunker->list_start;
    memmove(symbols, symbols + chunker->list_start, chunker->count * sizeof *symbols);
    chunker->list_start = 0;
    return true;
}

/* Writes what the chunk holds of the current list, which is all that it holds, as one part. */
static bool write_part(pdx_chunker *chunker, pdx_error *err)
{
    pdx_chunk *chunk = &chunker->chunk;
    if (!chunker->split)
        chunker->split_offset = pdx_sequence_bytes(chunker->out);
    chunker->split = true;
    chunk->symbols[chunker->count] = 0;
    chunk->head.lists = 1;
    if (!write_chunk(chunker, chunker->count + 1, err))
        return false;
    chunk->head.sum_before = chunker->sum;
    chunk->head.length_before = chunker->length;
    chunker->count = chunker->ones = 0;
    return true;
}

/* A one that continues a run overwrites the run's symbol. There is no branch to mispredict. */
static void add_gaps(pdx_chunker *chunker, const uint32_t *values, size_t count)
{
    uint32_t *at = chunker->chunk.symbols + chunker->count;
    uint32_t sum = chunker->sum;
    uint32_t ones = chunker->ones;
    uint32_t collapsed_gap = chunker->collapse;
    for (size_t i = 0; i < count; i++) {
        uint32_t gap = values[i] + 1 - sum;
        sum += gap;
        ones = (ones % PDX_LONGEST_RUN + 1) & (0 - (uint32_t)(gap == collapsed_gap));
        uint32_t continues = ones > 1;
        at -= continues;
        *at++ = gap + ((PDX_RULE + ones - 3) & (0 - continues));
    }
    chunker->count = (uint32_t)(at - chunker->chunk.symbols);
    chunker->sum = sum;
    chunker->ones = ones;
    chunker->length += (uint32_t)count;
}

bool pdx_chunker_add(pdx_chunker *chunker, const uint32_t *values, size_t count, pdx_error *err)
{
    uint32_t capacity = chunker->out->chunk_symbols - 1; /* one is kept for the zero */
    while (count > 0) {
        if (chunker->count >= capacity &&
            !(chunker->list_start > 0 ? write_whole_lists(chunker, err) : write_part(chunker, err)))
            return false;
        size_t part = PDX_MIN(count, capacity - chunker->count);
        add_gaps(chunker, values, part);
        values += part;
        count -= part;
    }
    return true;
}

bool pdx_chunker_end_list(pdx_chunker *chunker, pdx_error *err)
{
    PDX_ASSERT(chunker->length > 0);
    pdx_chunk *chunk = &chunker->chunk;
    if (chunker->split || chunker->length > chunker->out->longest_list) {
        if (!write_whole_lists(chunker, err) || !write_part(chunker, err) ||
            !pdx_sequence_set_length(chunker->out, chunker->split_offset, chunker->length, err))
            return false;
        chunk->head = (pdx_chunk_head){0};
    } else {
        chunk->symbols[chunker->count++] = 0;
        chunk->lengths[chunk->head.lists++] = chunker->length;
    }
    chunker->out->gaps += chunker->length;
    chunker->list_start = chunker->count;
    chunker->sum = chunker->length = chunker->ones = 0;
    chunker->split = false;
    return true;
}

bool pdx_chunker_finish(pdx_chunker *chunker, pdx_error *err)
{
    return write_whole_lists(chunker, err);
}
