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
 * `locate` and `select_docs` go over the symbols in the same way, but only to turn docids into
 * ordinals and back.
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

/* The next symbol is a rule without a mask, and docs[0] falls in it. Expands it from docs[0] on,
 * and gives the ordinals of the leading `docs`, or UINT32_MAX for those that the list lacks.
 * Returns how many it has located, or 0 if there is no such rule. */
PDX_INLINE size_t locate_in_rule(const pdx_skip_block *skip_block, const uint32_t *docs,
                                 size_t count, uint32_t *ordinals)
{
    enum { WANTED = 64 };
    uint32_t found[WANTED + PDX_SINK_SLACK];
    pdx_symbol_reader in = reader_at(skip_block);
    pdx_symbol next = peek_symbol(&in);
    uint64_t end = PDX_MIN(in.doc + next.expansion.sum, skip_block->end_doc);
    bool alone = count == 1 || docs[1] >= end;
    pdx_sink sink = {
        PDX_SINK_DOCS, docs[0], alone ? docs[0] + 1 : (uint32_t)PDX_MIN(end, docs[count - 1] + 1),
        in.ordinal,    found,   .limit = WANTED};
    if (!expand_rule(&skip_block->code, next.rule, in.doc, &sink, PDX_SINK_DOCS))
        return 0;
    found[sink.count] = UINT32_MAX;
    size_t i = 0;
    for (uint32_t at = 0; i < count && docs[i] < sink.until; i++) {
        while (found[at] < docs[i])
            at++;
        ordinals[i] = found[at] == docs[i] ? sink.ordinal + at : UINT32_MAX;
    }
    return i;
}

/* A pdx_locate_fn that stops early at a document in a rule without a mask. A document's ordinal is
 * that of its symbol's end, less the mask's ones from the document on. */
PDX_INLINE size_t locate_plain(pdx_skip_block *skip_block, const uint32_t *docs, size_t count,
                               uint32_t *ordinals)
{
    pdx_symbol_reader in = reader_at(skip_block);
    uint64_t end_bit = skip_block->end_bit, doc = docs[0];
    size_t i = 0;
    do {
        pdx_symbol next = peek_symbol(&in);
        uint64_t end = in.doc + next.expansion.sum;
        if (doc < end) {
            if (PDX_UNLIKELY(next.expansion.mask == 0))
                break;
            do {
                uint64_t back = end - 1 - doc;
                uint64_t from_doc = next.expansion.mask >> (63 - back) % 64;
                uint32_t lacking = (uint32_t)(from_doc & (back < 64)) - 1;
                ordinals[i] = (in.ordinal + next.expansion.length -
                               (uint32_t)__builtin_popcountll(from_doc)) |
                              lacking;
                if (++i == count || (doc = docs[i]) >= skip_block->end_doc)
                    goto stop;
            } while (doc < end);
        }
        pass(&in, next);
    } while (in.bit < end_bit);
stop:
    save(&in, skip_block, PDX_SINK_DOCS);
    return i;
}

PDX_INLINE size_t locate(pdx_skip_block *skip_block, const uint32_t *docs, size_t count,
                         uint32_t *ordinals, pdx_locate_fn *plain)
{
    size_t done = 0;
    if (skip_block->bit < skip_block->end_bit)
        done = plain(skip_block, docs, count, ordinals);
    if (done > 0 || skip_block->bit > skip_block->end_bit)
        return done;
    if (skip_block->bit < skip_block->end_bit)
        return locate_in_rule(skip_block, docs, count, ordinals);
    for (; done < count && docs[done] < skip_block->end_doc; done++)
        ordinals[done] = UINT32_MAX;
    return done;
}

/* A pdx_select_fn. */
PDX_INLINE size_t select_docs(pdx_skip_block *skip_block, const uint32_t *ordinals, size_t count,
                              uint32_t *docs, bool fast)
{
    if (skip_block->bit >= skip_block->end_bit)
        return 0;
    pdx_symbol_reader in = reader_at(skip_block);
    uint64_t end_bit = skip_block->end_bit;
    uint32_t wanted = ordinals[0];
    size_t i = 0;
    do {
        pdx_symbol next = peek_symbol(&in);
        uint64_t end = in.doc + next.expansion.sum;
        while (wanted - in.ordinal < next.expansion.length) {
            if (PDX_UNLIKELY(next.expansion.mask == 0 || end > skip_block->end_doc))
                goto stop;
            docs[i] =
                (uint32_t)end - 64 + pdx_select_one(next.expansion.mask, wanted - in.ordinal, fast);
            if (++i == count)
                goto stop;
            wanted = ordinals[i];
        }
        pass(&in, next);
    } while (in.bit < end_bit);
stop:
    save(&in, skip_block, PDX_SINK_DOCS);
    return i;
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

#define PDX_WALKS(target, name, is_fast)                                                           \
    static target size_t name##_select(pdx_skip_block *skip_block, const uint32_t *ordinals,       \
                                       size_t count, uint32_t *docs)                               \
    {                                                                                              \
        return select_docs(skip_block, ordinals, count, docs, is_fast);                            \
    }                                                                                              \
    PDX_WALK(target, name, RING)                                                                   \
    PDX_WALK(target, name, WORDS)                                                                  \
    PDX_WALK(target, name, DOCS)                                                                   \
    target __attribute__((noinline)) static size_t name##_locate_plain(                            \
        pdx_skip_block *skip_block, const uint32_t *docs, size_t count, uint32_t *ordinals)        \
    {                                                                                              \
        return locate_plain(skip_block, docs, count, ordinals);                                    \
    }                                                                                              \
    static target size_t name##_locate(pdx_skip_block *skip_block, const uint32_t *docs,           \
                                       size_t count, uint32_t *ordinals)                           \
    {                                                                                              \
        return locate(skip_block, docs, count, ordinals, name##_locate_plain);                     \
    }

PDX_WALKS(, portable, false)
PDX_WALKS(PDX_TARGET_AVX2, fast, true)

static const pdx_walks codec_walks = {
    {{portable_RING, portable_WORDS, portable_DOCS}, portable_locate, portable_select},
    {{fast_RING, fast_WORDS, fast_DOCS}, fast_locate, fast_select}};

#endif
