/* The walks over a skip block that is a bitmap. They are the same under every codec. */
#include "base/assert.h"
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

PDX_INLINE void walk_docs(pdx_skip_block *skip_block, pdx_sink *sink, uint32_t until)
{
    uint64_t word = 0;
    sink->ordinal = pdx_bitmap_rank(skip_block, sink->from, &word);
    size_t count = sink->count;
    for (uint32_t index = sink->from / 64; (uint64_t)index * 64 < until; index++) {
        uint64_t bits = word_within(skip_block, index, sink->from, until);
        count += pdx_list_ones(sink->numbers + count, index * 64, bits);
        if (count >= sink->limit) {
            sink->until = (uint32_t)PDX_MIN(sink->until, (uint64_t)index * 64 + 64);
            break;
        }
    }
    sink->count = count;
}

PDX_TARGET_AVX2 static void walk_docs_fast(pdx_skip_block *skip_block, pdx_sink *sink,
                                           uint32_t until)
{
    walk_docs(skip_block, sink, until);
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
        walk_docs(skip_block, sink, until);
}
