/* Packs a chunk for the temporary file, and unpacks it.
 *
 *   | head | the symbols, in fours | the lists' lengths, in fours |
 *
 * A value takes one to four bytes. The sizes of four values share a byte in front of them (a
 * group varint), so that packing and unpacking do not branch. */
#include "repair/chunk.h"

#include "base/assert.h"
#include "base/bits.h"
#include "base/memory.h"

enum { GROUP = 4 };

bool pdx_chunk_create(pdx_chunk *chunk, uint32_t capacity, pdx_error *err)
{
    PDX_ASSERT(capacity >= PDX_LEAST_CHUNK_SYMBOLS);
    size_t symbols = (size_t)capacity + GROUP;
    size_t lists = (size_t)capacity / 2 + GROUP;
    *chunk = (pdx_chunk){
        .symbols = pdx_alloc_array(symbols, sizeof(uint32_t), err),
        .spare = pdx_alloc_array(symbols, sizeof(uint32_t), err),
        .lengths = pdx_alloc_array(lists, sizeof(uint32_t), err),
        .packed = pdx_alloc(sizeof chunk->head + 5 * (symbols + lists), err),
    };
    return chunk->symbols != NULL && chunk->spare != NULL && chunk->lengths != NULL &&
           chunk->packed != NULL;
}

void pdx_chunk_free(pdx_chunk *chunk)
{
    pdx_free(chunk->symbols);
    pdx_free(chunk->spare);
    pdx_free(chunk->lengths);
    pdx_free(chunk->packed);
    *chunk = (pdx_chunk){0};
}

/* The rotation moves the PDX_RULE bit to the bottom, which makes early rules small numbers. */
static uint8_t *pack(const uint32_t *values, size_t count, uint8_t *out)
{
    for (size_t i = 0; i < count; i += GROUP) {
        uint8_t *sizes_at = out++;
        unsigned sizes = 0;
#pragma GCC unroll 4
        for (unsigned j = 0; j < GROUP; j++) {
            uint32_t value = values[i + j] << 1 | values[i + j] >> 31;
            unsigned extra_bytes = pdx_log2(value | 1) / 8;
            pdx_store32(out, value);
            out += extra_bytes + 1;
            sizes |= extra_bytes << 2 * j;
        }
        *sizes_at = (uint8_t)sizes;
    }
    return out;
}

static const uint8_t *unpack(const uint8_t *in, size_t count, uint32_t *values)
{
    static const uint32_t masks[] = {0xFF, 0xFFFF, 0xFFFFFF, 0xFFFFFFFF};
    for (size_t i = 0; i < count; i += GROUP) {
        unsigned sizes = *in++;
#pragma GCC unroll 4
        for (unsigned j = 0; j < GROUP; j++) {
            unsigned extra_bytes = sizes >> 2 * j & 3;
            uint32_t value = pdx_load32(in) & masks[extra_bytes];
            in += extra_bytes + 1;
            values[i + j] = value >> 1 | value << 31;
        }
    }
    return in;
}

size_t pdx_chunk_pack(pdx_chunk *chunk)
{
    uint8_t *end = pack(chunk->symbols, chunk->head.count, chunk->packed + sizeof chunk->head);
    end = pack(chunk->lengths, chunk->head.lists, end);
    chunk->head.packed_bytes = (uint32_t)(end - chunk->packed);
    memcpy(chunk->packed, &chunk->head, sizeof chunk->head);
    return chunk->head.packed_bytes;
}

void pdx_chunk_unpack(pdx_chunk *chunk)
{
    memcpy(&chunk->head, chunk->packed, sizeof chunk->head);
    const uint8_t *in =
        unpack(chunk->packed + sizeof chunk->head, chunk->head.count, chunk->symbols);
    unpack(in, chunk->head.lists, chunk->lengths);
    if (chunk->head.whole_length != 0)
        chunk->lengths[0] = chunk->head.whole_length;
}

void pdx_chunk_swap(pdx_chunk *chunk, size_t count)
{
    uint32_t *old = chunk->symbols;
    chunk->symbols = chunk->spare;
    chunk->spare = old;
    chunk->head.count = (uint32_t)count;
}

void pdx_chunk_unroll(pdx_chunk *chunk, const pdx_grammar *grammar, uint32_t cut)
{
    if (cut < grammar->rules)
        pdx_chunk_swap(chunk, pdx_grammar_unroll(grammar, cut, chunk->symbols, chunk->head.count,
                                                 chunk->spare));
}
