/* A sink is where a walk over a list puts the documents that it finds in the range [from,
 * until).
 *
 * Documents arrive in increasing order, a symbol at a time, as its last document and a mask
 * whose bit 63 - d stands for the document last - d. So 70, 72 and 73 arrive as last = 73 with a
 * mask that begins 1101. A sink that fills up lowers `until`, which ends the walk; the caller
 * then goes on from `until`.
 *
 * The inline functions take the kind as an argument too, so that each hot loop is compiled for
 * one kind. */
#ifndef PDX_CODEC_DOCIDS_SINK_H
#define PDX_CODEC_DOCIDS_SINK_H

#include "base/bits.h"
#include "base/compiler.h"
#include "repair/grammar.h"

typedef enum pdx_sink_kind {
    /* For filtering a set of candidates: sets bits in a ring of words, where word w of the
     * documents' bitmap is words[w % PDX_RING_WORDS]. It may also set the bits of up to 64
     * documents on either side of the range, and need not set any outside the `wanted` words. */
    PDX_SINK_RING,
    PDX_SINK_WORDS, /* appends words to a pdx_docset; may go one word past `limit` */
    PDX_SINK_DOCS,  /* appends docids to an array; may write PDX_SINK_SLACK past `limit` */
    PDX_SINK_KINDS
} pdx_sink_kind;

enum { PDX_RING_WORDS = 256, PDX_SINK_SLACK = 64 + 4 };

/* Writes `first` plus the place of each one in `bits`, and up to 3 more numbers. Returns how many
 * ones there are. Four at a time, most masks take a single round, and so no mispredicted branch. */
PDX_INLINE size_t pdx_list_ones(uint32_t *out, uint32_t first, uint64_t bits)
{
    size_t count = (size_t)__builtin_popcountll(bits);
    do {
#pragma GCC unroll 4
        for (int i = 0; i < 4; i++, bits &= bits - 1)
            *out++ = first + (uint32_t)__builtin_ctzll(bits | PDX_LAST_ONLY);
    } while (bits != 0);
    return count;
}

/* The place of the one that has `rank` ones below it, which must exist. `fast` is a constant, and
 * true only in a function marked PDX_TARGET_AVX2. The instruction is spelt out, as its intrinsic
 * could not be inlined into the portable twin of such a function. */
PDX_INLINE unsigned pdx_select_one(uint64_t bits, unsigned rank, bool fast)
{
#if PDX_X86
    if (fast) {
        __asm__("pdep %2, %1, %0" : "=r"(bits) : "r"((uint64_t)1 << rank), "r"(bits));
        return (unsigned)__builtin_ctzll(bits);
    }
#endif
    (void)fast;
    for (; rank > 0; rank--)
        bits &= bits - 1;
    return (unsigned)__builtin_ctzll(bits);
}

typedef struct pdx_sink {
    pdx_sink_kind kind;
    uint32_t from, until; /* the range of documents that are asked for */
    uint32_t ordinal;     /* DOCS: after a walk, the list's postings before `from` */
    uint32_t *numbers;    /* WORDS: the index of each word. DOCS: the docids */
    uint64_t *words;      /* RING: the ring. WORDS: the bits of each word */
    size_t count, limit;  /* WORDS and DOCS: the entries so far, and how many make the sink full */
    uint32_t last_index;  /* WORDS: the index of the last word, or UINT32_MAX before the first */
    uint64_t last_bits;   /* WORDS: the bits of that word so far */
    /* RING: the increasing indexes of the words that have candidates. There is at least one. */
    const uint32_t *wanted, *wanted_end;
} pdx_sink;

/* A loop works on a copy of the sink, so that it stays in registers. This copies back the
 * members that putting can change. */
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

/* Adds bits to the last word if that has this index, and else appends a word. It has no branch. */
PDX_INLINE void pdx_sink_add_word(pdx_sink *sink, uint32_t index, uint64_t bits)
{
    size_t fresh = index != sink->last_index;
    sink->count += fresh;
    sink->last_bits = (sink->last_bits & (fresh - 1)) | bits;
    sink->last_index = index;
    sink->numbers[sink->count - 1] = index;
    sink->words[sink->count - 1] = sink->last_bits;
}

/* Puts a symbol's documents, which all lie in the range. They fall in the word of `last`
 * (`high`) and perhaps in the word before it (`low`). */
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
        sink->count += pdx_list_ones(sink->numbers + sink->count, last - 63, mask);
        if (sink->count >= sink->limit)
            sink->until = last + 1;
    }
}

/* Like pdx_sink_put, for a symbol that may reach outside the range. Its last document is end -
 * 1, which is at least `from`. */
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

/* Whether a rule that covers the documents [start, end) is worth expanding. For a ring it is
 * not, unless a word with candidates overlaps it. */
PDX_INLINE bool pdx_sink_wants(pdx_sink *sink, pdx_sink_kind kind, uint64_t start, uint64_t end)
{
    if (kind != PDX_SINK_RING)
        return true;
    while (*sink->wanted < start / 64 && sink->wanted + 1 < sink->wanted_end)
        sink->wanted++;
    return (uint64_t)*sink->wanted * 64 < end;
}

#endif
