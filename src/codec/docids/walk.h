/* The inner loops of every query: the *walks*, which decode a skip block's symbols into a sink.
 *
 * This header is a template. A codec's file includes it and defines peek_symbol; a codec with a
 * grammar also defines PDX_WALK_HAS_RULES beforehand, and expand_rule. The file then has
 * `codec_walks`: a loop for each kind of sink, compiled once portably and once for AVX2 and
 * BMI2, with the codec's decoder inlined.
 *
 * A walk has three gears. `skip` adds up the sums of symbols that end before the sink's range.
 * `take_plain` puts symbols that have a mask and lie wholly inside the range. `take_one` handles
 * the rest, one at a time: a symbol that straddles an end of the range, or a rule too wide for a
 * mask.
 *
 * `scan` only lists the symbols, for the cursor to turn docids into ordinals and back.
 *
 * Invariant: the skip block's place is always the start of a symbol, and a symbol is passed only
 * once all its documents are behind. So the next walk goes on from there. */
#ifndef PDX_CODEC_DOCIDS_WALK_H
#define PDX_CODEC_DOCIDS_WALK_H

#include "codec/docids/skip_block.h"

/* The next symbol, decoded but not yet passed. */
typedef struct pdx_symbol {
    pdx_expansion expansion; /* the documents that it stands for */
    uint32_t rule;           /* what expand_rule is given, if the expansion has no mask */
    unsigned bits;           /* the length of its codeword */
    unsigned context;        /* the context of the symbol after it */
} pdx_symbol;

/* A copy of the skip block's place, which a loop keeps in registers. */
typedef struct pdx_symbol_reader {
    pdx_list_code code;
    const uint8_t *data;
    uint64_t bit, doc;
    uint32_t ordinal;
    size_t context;
    uint64_t bits; /* at least PDX_BITS_MAX_FIELD bits of the data, from `bit` on */
    /* What the symbol before left of its own `bits`. These are known a load sooner, so a table
     * look-up that needs only a few of them can overlap with reloading `bits`. */
    uint64_t early_bits;
} pdx_symbol_reader;

/* The codec's decoder. The bits are untrusted: whatever they are, it must stay within its tables
 * and report a codeword of 1 to PDX_BITS_MAX_FIELD bits. */
PDX_INLINE pdx_symbol peek_symbol(const pdx_symbol_reader *in);

/* Gives the sink the documents of a rule whose first gap counts from `start`. False if there is no
 * such rule. */
PDX_INLINE bool expand_rule(const pdx_list_code *list_code, uint32_t rule, uint64_t start,
                            pdx_sink *sink, pdx_sink_kind kind)
#ifdef PDX_WALK_HAS_RULES
    ;
#else
{
    (void)list_code, (void)rule, (void)start, (void)sink, (void)kind;
    return false;
}
#endif

/* The symbol for the gap `value` + 1, whose codeword has `bits` bits. */
PDX_INLINE pdx_symbol pdx_gap_symbol(uint32_t value, unsigned bits)
{
    return (pdx_symbol){{PDX_LAST_ONLY, value % PDX_RULE + 1, 1}, .bits = bits};
}

/* For a skip block that has not ended. */
PDX_INLINE pdx_symbol_reader reader_at(const pdx_skip_block *skip_block)
{
    uint64_t bits = pdx_bits_peek(skip_block->data, skip_block->bit);
    return (pdx_symbol_reader){skip_block->code,
                               skip_block->data,
                               skip_block->bit,
                               skip_block->doc,
                               skip_block->ordinal,
                               skip_block->context,
                               bits,
                               bits};
}

PDX_INLINE void pass(pdx_symbol_reader *in, pdx_symbol next)
{
    in->early_bits = in->bits >> next.bits;
    in->bit += next.bits;
    in->bits = pdx_bits_peek(in->data, in->bit);
    in->context = next.context;
    in->doc += next.expansion.sum;
    in->ordinal += next.expansion.length;
}

/* Only PDX_SINK_DOCS needs ordinals. For the other kinds the compiler drops their counting. */
PDX_INLINE void save(const pdx_symbol_reader *in, pdx_skip_block *skip_block, pdx_sink_kind kind)
{
    skip_block->bit = (uint32_t)in->bit;
    skip_block->context = (uint32_t)in->context;
    skip_block->doc = in->doc;
    if (kind == PDX_SINK_DOCS)
        skip_block->ordinal = in->ordinal;
}

/* Passes the symbols that end before `from`. */
PDX_INLINE void skip(pdx_skip_block *skip_block, uint64_t from, pdx_sink_kind kind)
{
    pdx_symbol_reader in = reader_at(skip_block);
    uint64_t end_bit = skip_block->end_bit;
    do {
        pdx_symbol next = peek_symbol(&in);
        if (in.doc + next.expansion.sum > from)
            break;
        pass(&in, next);
    } while (in.bit < end_bit);
    save(&in, skip_block, kind);
}

/* Takes symbols for as long as they have a mask and end within the range. The loop makes no
 * call. */
PDX_INLINE void take_plain(pdx_skip_block *skip_block, pdx_sink *out, pdx_sink_kind kind)
{
    pdx_symbol_reader in = reader_at(skip_block);
    pdx_sink sink = *out;
    uint64_t end_bit = skip_block->end_bit;
    do {
        pdx_symbol next = peek_symbol(&in);
        uint64_t end = in.doc + next.expansion.sum;
        if (PDX_UNLIKELY(end > sink.until || next.expansion.mask == 0))
            break;
        pass(&in, next);
        pdx_sink_put(&sink, kind, (uint32_t)end - 1, next.expansion.mask);
    } while (in.bit < end_bit);
    save(&in, skip_block, kind);
    pdx_sink_update(out, &sink, kind);
}

/* Takes one symbol of any sort. Returns false if the walk ends with it: because it reaches past
 * the range, or because it is malformed, which also clears *valid. */
PDX_INLINE bool take_one(pdx_skip_block *skip_block, pdx_sink *sink, pdx_sink_kind kind,
                         bool *valid)
{
    pdx_symbol_reader in = reader_at(skip_block);
    pdx_symbol next = peek_symbol(&in);
    uint64_t end = in.doc + next.expansion.sum;
    if (next.expansion.mask != 0)
        pdx_sink_clip(sink, kind, end, next.expansion.mask);
    else
        *valid = expand_rule(&skip_block->code, next.rule, in.doc, sink, kind);
    if (end > sink->until)
        return false;
    pass(&in, next);
    save(&in, skip_block, kind);
    return *valid;
}

PDX_INLINE bool has_more(const pdx_skip_block *skip_block, const pdx_sink *sink)
{
    return skip_block->bit < skip_block->end_bit && skip_block->doc < sink->until;
}

PDX_INLINE bool walk(pdx_skip_block *skip_block, pdx_sink *sink, pdx_sink_kind kind,
                     void (*plain)(pdx_skip_block *, pdx_sink *))
{
    bool valid = true;
    if (skip_block->bit < skip_block->end_bit && skip_block->doc < sink->from)
        skip(skip_block, sink->from, kind);
    sink->ordinal = skip_block->ordinal;
    /* The first symbol may begin before the range. PDX_SINK_RING may be given documents
     * before it, as they are never read; the other sinks need the symbol clipped. */
    bool going = kind == PDX_SINK_RING || skip_block->doc >= sink->from ||
                 !has_more(skip_block, sink) || take_one(skip_block, sink, kind, &valid);
    while (going && has_more(skip_block, sink)) {
        plain(skip_block, sink);
        going = has_more(skip_block, sink) && take_one(skip_block, sink, kind, &valid);
    }
    return valid && skip_block->bit <= skip_block->end_bit;
}

/* A pdx_scan_fn. The place is left at the symbol that passes `stop`. It does nothing but decode and
 * store, so that all it needs fits the registers and its one branch is the last. */
PDX_INLINE size_t scan(pdx_skip_block *skip_block, uint32_t stop, pdx_scanned *out, bool by_ordinal)
{
    pdx_symbol_reader in = reader_at(skip_block);
    uint32_t doc = (uint32_t)in.doc, ordinal = in.ordinal;
    size_t count = 0;
    out->docs[0] = doc;
    out->ordinals[0] = ordinal;
    /* A symbol has at least one bit.  The two limits are compared in memory, to spare registers. */
    out->end_bit = PDX_MIN(skip_block->end_bit, skip_block->bit + PDX_SCANNED_SYMBOLS);
    out->stop = stop;
    do {
        pdx_symbol next = peek_symbol(&in);
        out->masks[count] = next.expansion.mask;
        out->rules[count++] = next.rule;
        out->docs[count] = doc += next.expansion.sum;
        out->ordinals[count] = ordinal += next.expansion.length;
        if ((by_ordinal ? ordinal : doc) > *(volatile uint32_t *)&out->stop)
            break;
        pass(&in, next);
    } while (in.bit < *(volatile uint32_t *)&out->end_bit);
    size_t passed = count - ((by_ordinal ? ordinal : doc) > stop);
    in.doc = out->docs[passed];
    in.ordinal = out->ordinals[passed];
    save(&in, skip_block, PDX_SINK_DOCS);
    return count;
}

/* take_plain gets a function of its own, so that it has all the registers to itself. */
#define PDX_WALK(target, name, kind)                                                               \
    target __attribute__((noinline)) static void name##_plain_##kind(pdx_skip_block *skip_block,   \
                                                                     pdx_sink *sink)               \
    {                                                                                              \
        take_plain(skip_block, sink, PDX_SINK_##kind);                                             \
    }                                                                                              \
    static target bool name##_##kind(pdx_skip_block *skip_block, pdx_sink *sink)                   \
    {                                                                                              \
        return walk(skip_block, sink, PDX_SINK_##kind, name##_plain_##kind);                       \
    }

#define PDX_WALKS(target, name)                                                                    \
    PDX_WALK(target, name, RING)                                                                   \
    PDX_WALK(target, name, WORDS)                                                                  \
    PDX_WALK(target, name, DOCS)                                                                   \
    static target size_t name##_to_doc(pdx_skip_block *skip_block, uint32_t stop,                  \
                                       pdx_scanned *out)                                           \
    {                                                                                              \
        return scan(skip_block, stop, out, false);                                                 \
    }                                                                                              \
    static target size_t name##_to_ordinal(pdx_skip_block *skip_block, uint32_t stop,              \
                                           pdx_scanned *out)                                       \
    {                                                                                              \
        return scan(skip_block, stop, out, true);                                                  \
    }                                                                                              \
    static target bool name##_expand(const pdx_list_code *list_code, uint32_t rule,                \
                                     uint64_t start, pdx_sink *sink)                               \
    {                                                                                              \
        return expand_rule(list_code, rule, start, sink, PDX_SINK_DOCS);                           \
    }

PDX_WALKS(, portable)
PDX_WALKS(PDX_TARGET_AVX2, fast)

static const pdx_walks codec_walks = {
    {{portable_RING, portable_WORDS, portable_DOCS},
     portable_to_doc,
     portable_to_ordinal,
     portable_expand},
    {{fast_RING, fast_WORDS, fast_DOCS}, fast_to_doc, fast_to_ordinal, fast_expand}};

#endif
