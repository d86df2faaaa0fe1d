/* Where a walk over a list puts the documents that it finds in [from, until).
 *
 * They arrive in increasing order, a phrase at a time: `last` and a mask whose bit 63 - d stands
 * for the document last - d. A sink that fills lowers `until`. The kind is an argument of the
 * inline functions as well, so that each hot loop is compiled for one kind. */
#ifndef PDX_CODEC_DOCIDS_SINK_H
#define PDX_CODEC_DOCIDS_SINK_H

#include "base/bits.h"
#include "base/compiler.h"
#include "repair/grammar.h"

typedef enum pdx_sink_kind {
    /* Sets bits in a ring of words, to be compared with a set's. It may also set those of up to 64
     * documents on either side of the range, and need not set any outside the set's words. */
    PDX_SINK_RING,
    PDX_SINK_WORDS, /* appends to a pdx_docset; may go one word past `limit` */
    PDX_SINK_DOCS,  /* appends to an array; may go 63 documents past `limit` */
    PDX_SINK_KINDS
} pdx_sink_kind;

enum { PDX_RING_WORDS = 256 };

typedef struct pdx_sink {
    pdx_sink_kind kind;
    uint32_t from, until;
    uint32_t ordinal;  /* DOCS: grows by the documents passed before `from` */
    uint32_t *numbers; /* WORDS: the words' indexes. DOCS: the documents */
    uint64_t *words;   /* RING and WORDS */
    size_t count, limit;
    uint32_t last_index; /* WORDS: the last word's, or UINT32_MAX; and its bits */
    uint64_t last_bits;
    const uint32_t *wanted, *wanted_end; /* RING: the indexes of the set's words; at least one */
} pdx_sink;

/* Copies back what putting changes, from a copy that a loop kept in registers. */
PDX_INLINE void pdx_sink_update(pdx_sink *sink, const pdx_sink *copy, pdx_sink_kind kind)
{
    if (kind == PDX_SINK_RING) {
        sink->wanted = copy->wanted;
        return;
    }
    sink->ordinal = copy->ordinal;
    sink->until = copy->until;
    sink->count = copy->count;
    if (kind == PDX_SINK_WORDS) {
        sink->last_index = copy->last_index;
        sink->last_bits = copy->last_bits;
    }
}

PDX_INLINE void pdx_sink_add_word(pdx_sink *sink, uint32_t index, uint64_t bits)
{
    size_t fresh = index != sink->last_index;
    sink->count += fresh;
    sink->last_bits = (sink->last_bits & (fresh - 1)) | bits;
    sink->last_index = index;
    sink->numbers[sink->count - 1] = index;
    sink->words[sink->count - 1] = sink->last_bits;
}

/* The mask has bit 63 set, and all its documents lie in the range. */
PDX_INLINE void pdx_sink_put(pdx_sink *sink, pdx_sink_kind kind, uint32_t last, uint64_t mask)
{
    uint32_t index = last / 64;
    uint64_t high = mask >> (~last % 64);
    uint64_t low = mask << 1 << last % 64;
    if (kind == PDX_SINK_RING) {
        sink->words[index % PDX_RING_WORDS] |= high;
        if (PDX_UNLIKELY(low != 0))
            sink->words[(index - 1) % PDX_RING_WORDS] |= low;
    } else if (kind == PDX_SINK_WORDS) {
        if (PDX_UNLIKELY(low != 0))
            pdx_sink_add_word(sink, index - 1, low);
        pdx_sink_add_word(sink, index, high);
        if (PDX_UNLIKELY(sink->count >= sink->limit))
            sink->until = PDX_MIN(sink->until, (last | 63) + 1);
    } else {
        for (; mask != 0; mask &= mask - 1)
            sink->numbers[sink->count++] = last - 63 + (uint32_t)__builtin_ctzll(mask);
        if (sink->count >= sink->limit)
            sink->until = last + 1;
    }
}

/* For a phrase that may reach outside the range. It ends just before `end`, which exceeds `from`.
 */
PDX_INLINE void pdx_sink_clip(pdx_sink *sink, pdx_sink_kind kind, uint64_t end, uint64_t mask)
{
    if (kind == PDX_SINK_RING) {
        if (end < (uint64_t)sink->until + 64)
            pdx_sink_put(sink, kind, (uint32_t)end - 1, mask);
        return;
    }
    if (end - sink->from < 64) {
        uint64_t before = mask & UINT64_MAX >> (end - sink->from);
        sink->ordinal += kind == PDX_SINK_DOCS ? pdx_count_ones(before) : 0;
        mask ^= before;
    }
    if (end > sink->until) {
        mask = end - sink->until < 64 ? mask << (end - sink->until) : 0;
        if (mask == 0)
            return;
        end = sink->until - (unsigned)__builtin_clzll(mask);
        mask <<= __builtin_clzll(mask);
    }
    pdx_sink_put(sink, kind, (uint32_t)end - 1, mask);
}

/* Whether to descend into the phrase that covers [start, end). */
PDX_INLINE bool pdx_sink_wants(pdx_sink *sink, pdx_sink_kind kind, uint64_t start, uint64_t end)
{
    if (kind != PDX_SINK_RING)
        return true;
    while (*sink->wanted < start / 64 && sink->wanted + 1 < sink->wanted_end)
        sink->wanted++;
    return (uint64_t)*sink->wanted * 64 < end;
}

#endif
