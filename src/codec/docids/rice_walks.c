/* The walks over a Rice block. It was decoded whole when it was opened, so they move over an array
 * of docids, which PDX_RICE_SLACK entries of UINT32_MAX end. */
#include "base/find.h"
#include "codec/docids/skip_block.h"

_Static_assert((int)PDX_RICE_SLACK > PDX_FIND_SLACK, "a search may start at the end");

PDX_INLINE bool walk(pdx_skip_block *skip_block, pdx_sink *out, pdx_sink_kind kind)
{
    const uint32_t *docs = skip_block->docs;
    pdx_sink sink = *out;
    uint32_t at = skip_block->at;
    if (docs[at] < sink.from)
        at += pdx_find_at_least(docs + at, sink.from);
    sink.ordinal = skip_block->ordinal + at;
    if (kind == PDX_SINK_RING) {
        for (; docs[at] < sink.until; at++)
            sink.words[docs[at] / 64 % PDX_RING_WORDS] |= (uint64_t)1 << docs[at] % 64;
    } else if (kind == PDX_SINK_WORDS) {
        for (; docs[at] < sink.until; at++)
            pdx_sink_put(&sink, kind, docs[at], PDX_LAST_ONLY);
    } else if (docs[at] < sink.until) {
        /* All of them fit the sink's slack. */
        uint32_t count = docs[PDX_RICE_POSTINGS - 1] < sink.until
                             ? PDX_RICE_POSTINGS - at
                             : pdx_find_at_least(docs + at, sink.until);
        memcpy(sink.numbers + sink.count, docs + at, count * sizeof *docs);
        sink.count += count;
        at += count;
    }
    skip_block->at = at;
    pdx_sink_update(out, &sink, kind);
    return true;
}

#define WALK(target, name, kind)                                                                   \
    static target bool name##_##kind(pdx_skip_block *skip_block, pdx_sink *sink)                   \
    {                                                                                              \
        return walk(skip_block, sink, PDX_SINK_##kind);                                            \
    }

WALK(, portable, RING)
WALK(, portable, WORDS)
WALK(, portable, DOCS)
WALK(PDX_TARGET_AVX2, fast, RING)
WALK(PDX_TARGET_AVX2, fast, WORDS)
WALK(PDX_TARGET_AVX2, fast, DOCS)

const pdx_walks pdx_rice_walks = {{.to_sink = {portable_RING, portable_WORDS, portable_DOCS}},
                                  {.to_sink = {fast_RING, fast_WORDS, fast_DOCS}}};
