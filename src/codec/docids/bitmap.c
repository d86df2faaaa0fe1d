/* The walks over a skip block that is a bitmap. They are the same under every codec. */
#include "base/assert.h"
#include "base/lanes.h"
#include "codec/docids/skip_block.h"

/* Word `index` of the bitmap, without the documents outside [from, until). */
static uint64_t word_within(const pdx_skip_block *skip_block, uint32_t index, uint32_t from,
                            uint32_t until)
{
    uint64_t bits = pdx_bitmap_word(skip_block, index);
    if (from / 64 == index)
        bits &= UINT64_MAX << from % 64;
    return until / 64 == index ? pdx_low_bits(bits, until % 64) : bits;
}

/* Appends those of the words [index, end) that are not zero, as far as the sink has room,
 * without a branch on their content. Returns the index to go on from. */
static uint32_t copy_words(const pdx_skip_block *skip_block, uint32_t index, uint32_t end,
                           pdx_sink *sink)
{
    const uint8_t *at =
        skip_block->data + skip_block->bit / 8 + ((uint64_t)index * 64 - skip_block->doc) / 8;
    uint32_t *numbers = sink->numbers;
    uint64_t *words = sink->words;
    size_t count = sink->count;
    end = (uint32_t)PDX_MIN(end, index + (sink->limit - count));
    for (; index < end; index++, at += 8) {
        uint64_t bits = pdx_load64(at);
        numbers[count] = index;
        words[count] = bits;
        count += bits != 0;
    }
    sink->count = count;
    return index;
}

static void walk_words(const pdx_skip_block *skip_block, pdx_sink *sink, uint32_t until)
{
    for (uint32_t index = sink->from / 64; (uint64_t)index * 64 < until;) {
        uint64_t bits = word_within(skip_block, index, sink->from, until);
        if (bits != 0)
            pdx_sink_add_word(sink, index, bits);
        if (++index < until / 64 && sink->count < sink->limit)
            index = copy_words(skip_block, index, until / 64, sink);
        if (sink->count >= sink->limit) {
            sink->until = (uint32_t)PDX_MIN(sink->until, (uint64_t)index * 64);
            return;
        }
    }
}

typedef size_t list_ones_fn(uint32_t *out, uint32_t first, uint64_t bits);

/* `list_ones` is a constant, so that it is inlined. */
PDX_INLINE void walk_docs(pdx_skip_block *skip_block, pdx_sink *sink, uint32_t until,
                          list_ones_fn *list_ones)
{
    uint64_t word = 0;
    sink->ordinal = pdx_bitmap_rank(skip_block, sink->from, &word);
    pdx_bitmap_place place = pdx_bitmap_place_of(skip_block);
    uint32_t *docs = sink->numbers, last = (until - 1) / 64;
    size_t count = sink->count, limit = sink->limit;
    for (word &= UINT64_MAX << sink->from % 64;; word = place.word) {
        if (place.index == last)
            word &= UINT64_MAX >> (0 - until) % 64;
        count += list_ones(docs + count, place.index * 64, word);
        if (count >= limit || place.index == last)
            break;
        pdx_bitmap_step(&place);
    }
    pdx_bitmap_move_to(skip_block, place);
    if (count >= limit)
        sink->until = (uint32_t)PDX_MIN(sink->until, (uint64_t)place.index * 64 + 64);
    sink->count = count;
}

static size_t list_ones_portable(uint32_t *out, uint32_t first, uint64_t bits)
{
    return pdx_list_ones(out, first, bits);
}

#if PDX_X86
/* As pdx_list_ones, but a byte at a time and without a branch. It writes at most 64 numbers. */
PDX_TARGET_AVX2 static inline size_t list_ones_avx2(uint32_t *out, uint32_t first, uint64_t bits)
{
    __m256i before = _mm256_set1_epi32((int)first - 1);
#pragma GCC unroll 8
    for (unsigned shift = 0; shift < 64; shift += 8) {
        __m128i places = _mm_loadl_epi64((const void *)pdx_places_of_ones[bits >> shift & 0xFF]);
        _mm256_storeu_si256((void *)(out + __builtin_popcountll(pdx_low_bits(bits, shift))),
                            _mm256_add_epi32(_mm256_cvtepu8_epi32(places), before));
        before = _mm256_add_epi32(before, _mm256_set1_epi32(8));
    }
    return (size_t)__builtin_popcountll(bits);
}
#else
#define list_ones_avx2 list_ones_portable
#endif

PDX_TARGET_AVX2 static void walk_docs_fast(pdx_skip_block *skip_block, pdx_sink *sink,
                                           uint32_t until)
{
    walk_docs(skip_block, sink, until, list_ones_avx2);
}

void pdx_bitmap_walk(pdx_skip_block *skip_block, pdx_sink *sink)
{
    PDX_ASSERT(skip_block->bitmap && sink->kind != PDX_SINK_RING);
    uint32_t until = (uint32_t)PDX_MIN(sink->until, pdx_bitmap_end(skip_block));
    if (sink->from >= until)
        return;
    if (sink->kind == PDX_SINK_WORDS)
        walk_words(skip_block, sink, until);
    else if (pdx_cpu_is_fast())
        walk_docs_fast(skip_block, sink, until);
    else
        walk_docs(skip_block, sink, until, list_ones_portable);
}
