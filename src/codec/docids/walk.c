/* The query's inner loop. One source serves every codec and sink: both are constants of the inline
 * functions, and each pair is compiled plain and, on x86, with BMI2.
 *
 * An entropy-coded symbol costs one dependent table look-up. The index of the next look-up comes
 * from bits already in a register, so reloading them and finding the phrase run beside it. */
#include "codec/docids/descend.h"
#include "codec/docids/gap_codes.h"
#include "codec/docids/skip_block.h"

/* The next symbol, not yet passed. */
typedef struct symbol {
    pdx_expansion expansion;
    uint32_t name; /* for descending */
    unsigned bits, context;
} symbol;

/* What a loop over symbols keeps in registers. */
typedef struct reader {
    const uint8_t *data;
    const pdx_entry *tables;
    const pdx_expansion *expansions;
    uint64_t bit, doc;
    uint32_t ordinal;
    size_t context;
    uint64_t bits;  /* those from `bit` on */
    uint64_t early; /* at least the first PDX_TABLE_BITS of them, known sooner */
} reader;

/* For a stretch that has not ended. */
PDX_INLINE reader reader_at(const pdx_skip_block *skip_block)
{
    uint64_t bits = pdx_bits_peek(skip_block->data, skip_block->bit);
    return (reader){skip_block->data,
                    skip_block->class_tables,
                    skip_block->entropy->grammar.expansions,
                    skip_block->bit,
                    skip_block->doc,
                    skip_block->ordinal,
                    skip_block->context,
                    bits,
                    bits};
}

PDX_INLINE void pass(reader *in, symbol next)
{
    in->early = in->bits >> next.bits;
    in->bit += next.bits;
    in->bits = pdx_bits_peek(in->data, in->bit);
    in->context = next.context;
    in->doc += next.expansion.sum;
    in->ordinal += next.expansion.length;
}

PDX_INLINE void save(const reader *in, pdx_skip_block *skip_block, pdx_sink_kind kind)
{
    skip_block->bit = (uint32_t)in->bit;
    skip_block->context = (uint32_t)in->context;
    skip_block->doc = in->doc;
    if (kind == PDX_SINK_DOCS)
        skip_block->ordinal = in->ordinal;
}

PDX_INLINE symbol peek_entropy(const reader *in, const pdx_skip_block *skip_block)
{
    const pdx_entry *entry = pdx_entry_find(in->tables + in->context * PDX_TABLE_ENTRIES,
                                            &skip_block->entropy->long_codes, in->early, in->bits);
    uint32_t value = pdx_entry_value(entry, in->bits);
    uint32_t rule = (uint32_t)((int32_t)value & entry->if_rule);
    pdx_expansion expansion = in->expansions[rule];
    expansion.sum += value ^ rule;
    return (symbol){expansion, rule + (PDX_RULE - 1), entry->total_bits, entry->context};
}

PDX_INLINE symbol gap_symbol(uint32_t value, unsigned bits)
{
    return (symbol){{PDX_LAST_ONLY, value % PDX_RULE + 1, 1}, .bits = bits};
}

PDX_INLINE symbol peek_vbyte(const reader *in)
{
    const uint8_t *at = in->data + in->bit / 8;
    if (at[0] < 0x80)
        return gap_symbol(at[0], 8);
    uint32_t value = (at[0] & 0x7FU) | (at[1] & 0x7FU) << 7;
    unsigned size = 2;
    for (; at[size - 1] >= 0x80 && size < 5; size++)
        value |= (at[size] & 0x7FU) << 7 * size;
    return gap_symbol(value, 8 * size);
}

PDX_INLINE symbol peek_rice(const reader *in, unsigned low_bits)
{
    unsigned quotient = (unsigned)__builtin_ctzll(in->bits | 1U << PDX_RICE_ESCAPE);
    if (PDX_UNLIKELY(quotient == PDX_RICE_ESCAPE))
        return gap_symbol((uint32_t)(in->bits >> PDX_RICE_ESCAPE),
                          PDX_RICE_ESCAPE + PDX_RICE_WHOLE_BITS);
    return gap_symbol(quotient << low_bits |
                          (uint32_t)pdx_low_bits(in->bits >> (quotient + 1), low_bits),
                      quotient + 1 + low_bits);
}

PDX_INLINE symbol peek(const reader *in, const pdx_skip_block *skip_block, pdx_codec codec)
{
    if (codec == PDX_CODEC_REPAIR)
        return peek_entropy(in, skip_block);
    if (codec == PDX_CODEC_VBYTE)
        return peek_vbyte(in);
    if (codec == PDX_CODEC_RICE)
        return peek_rice(in, skip_block->rice_bits);
    uint32_t value = (uint32_t)pdx_low_bits(in->bits, skip_block->forest->width);
    return (symbol){pdx_forest_expansion(skip_block->forest, value), value,
                    skip_block->forest->width, 0};
}

/* Passes the symbols that end before `from`. */
PDX_INLINE void skip(pdx_skip_block *skip_block, uint64_t from, pdx_codec codec, pdx_sink_kind kind)
{
    reader in = reader_at(skip_block);
    uint64_t end_bit = skip_block->end_bit;
    do {
        symbol next = peek(&in, skip_block, codec);
        if (in.doc + next.expansion.sum > from)
            break;
        pass(&in, next);
    } while (in.bit < end_bit);
    save(&in, skip_block, kind);
}

/* Takes the symbols that have a mask and lie wholly in the range. It calls nothing. */
PDX_INLINE void take_plain(pdx_skip_block *skip_block, pdx_sink *out, pdx_codec codec,
                           pdx_sink_kind kind)
{
    reader in = reader_at(skip_block);
    pdx_sink sink = *out;
    uint64_t end_bit = skip_block->end_bit;
    do {
        symbol next = peek(&in, skip_block, codec);
        uint64_t end = in.doc + next.expansion.sum;
        if (PDX_UNLIKELY(end > sink.until || next.expansion.mask == 0))
            break;
        pass(&in, next);
        pdx_sink_put(&sink, kind, (uint32_t)end - 1, next.expansion.mask);
    } while (in.bit < end_bit);
    save(&in, skip_block, kind);
    pdx_sink_update(out, &sink, kind);
}

/* Takes one symbol of any sort. False if the walk ends with it. */
PDX_INLINE bool take_one(pdx_skip_block *skip_block, pdx_sink *sink, pdx_codec codec,
                         pdx_sink_kind kind, bool *valid)
{
    reader in = reader_at(skip_block);
    symbol next = peek(&in, skip_block, codec);
    uint64_t end = in.doc + next.expansion.sum;
    if (next.expansion.mask != 0)
        pdx_sink_clip(sink, kind, end, next.expansion.mask);
    else if (codec == PDX_CODEC_REPAIR)
        *valid = pdx_descend_grammar(&skip_block->entropy->grammar, next.name, in.doc, sink, kind);
    else
        *valid = pdx_descend_forest(skip_block->forest, next.name, in.doc, sink);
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

PDX_INLINE bool walk(pdx_skip_block *skip_block, pdx_sink *sink, pdx_codec codec,
                     pdx_sink_kind kind, void (*plain)(pdx_skip_block *, pdx_sink *))
{
    bool valid = true;
    if (skip_block->bit < skip_block->end_bit && skip_block->doc < sink->from)
        skip(skip_block, sink->from, codec, kind);
    sink->ordinal = skip_block->ordinal;
    bool going = kind == PDX_SINK_RING || skip_block->doc >= sink->from ||
                 !has_more(skip_block, sink) || take_one(skip_block, sink, codec, kind, &valid);
    while (going && has_more(skip_block, sink)) {
        plain(skip_block, sink);
        going = has_more(skip_block, sink) && take_one(skip_block, sink, codec, kind, &valid);
    }
    return valid && skip_block->bit <= skip_block->end_bit;
}

#define WALK(target, name, codec, kind)                                                            \
    target __attribute__((noinline)) static void name##_plain_##codec##_##kind(                    \
        pdx_skip_block *skip_block, pdx_sink *sink)                                                \
    {                                                                                              \
        take_plain(skip_block, sink, PDX_CODEC_##codec, PDX_SINK_##kind);                          \
    }                                                                                              \
    static target bool name##_##codec##_##kind(pdx_skip_block *skip_block, pdx_sink *sink)         \
    {                                                                                              \
        return walk(skip_block, sink, PDX_CODEC_##codec, PDX_SINK_##kind,                          \
                    name##_plain_##codec##_##kind);                                                \
    }
#define CODEC_WALKS(target, name, codec)                                                           \
    WALK(target, name, codec, RING)                                                                \
    WALK(target, name, codec, WORDS)                                                               \
    WALK(target, name, codec, DOCS)
#define ROW(name, codec)                                                                           \
    [PDX_CODEC_##codec] = {name##_##codec##_RING, name##_##codec##_WORDS, name##_##codec##_DOCS}
#define ALL_WALKS(target, name)                                                                    \
    CODEC_WALKS(target, name, REPAIR)                                                              \
    CODEC_WALKS(target, name, REPAIR_FIXED)                                                        \
    CODEC_WALKS(target, name, VBYTE)                                                               \
    CODEC_WALKS(target, name, RICE)                                                                \
    static pdx_walk_fn *const name##_walks[][PDX_SINK_KINDS] = {                                   \
        ROW(name, REPAIR), ROW(name, REPAIR_FIXED), ROW(name, VBYTE), ROW(name, RICE)};

ALL_WALKS(, portable)
ALL_WALKS(PDX_TARGET_AVX2, fast)

pdx_walk_fn *const *pdx_walks_for(pdx_codec codec)
{
    return pdx_cpu_has_avx2() ? fast_walks[codec] : portable_walks[codec];
}
