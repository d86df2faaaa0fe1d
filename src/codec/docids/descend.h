/* Expands a rule whose phrase begins at the document `start`, as far as a sink's range needs: parts
 * outside the range are skipped by their sums. */
#ifndef PDX_CODEC_DOCIDS_DESCEND_H
#define PDX_CODEC_DOCIDS_DESCEND_H

#include "codec/docids/forest.h"
#include "codec/docids/sink.h"

/* Both return false if the symbol names no rule, or one that is too deep. */
bool pdx_descend_forest(const pdx_forest *forest, uint32_t value, uint64_t start, pdx_sink *sink);

PDX_INLINE bool pdx_descend_grammar(const pdx_grammar *grammar, uint32_t symbol, uint64_t start,
                                    pdx_sink *out, pdx_sink_kind kind)
{
    uint32_t pending[PDX_MAX_RULE_HEIGHT + 1];
    size_t depth = 0;
    pdx_sink sink = *out;
    if (symbol >= PDX_RULE + grammar->rules)
        return false;
    for (;;) {
        pdx_expansion expansion = pdx_expansion_of(grammar->expansions, symbol);
        uint64_t end = start + expansion.sum;
        if (PDX_UNLIKELY(end <= sink.from)) {
            sink.ordinal += expansion.length;
        } else if (expansion.mask != 0) {
            pdx_sink_clip(&sink, kind, end, expansion.mask);
        } else if (pdx_sink_wants(&sink, kind, start, end)) {
            pending[depth++] = grammar->pairs[symbol - PDX_RULE].right;
            symbol = grammar->pairs[symbol - PDX_RULE].left;
            continue;
        }
        if (depth == 0 || end >= sink.until)
            break;
        start = end;
        symbol = pending[--depth];
    }
    pdx_sink_update(out, &sink, kind);
    return true;
}

/* The sum is 0 for a value past the forest. */
static inline pdx_expansion pdx_forest_expansion(const pdx_forest *forest, uint32_t value)
{
    if (value <= forest->documents)
        return (pdx_expansion){value != 0 ? PDX_LAST_ONLY : 0, value, 1};
    uint32_t position = value - forest->documents - 1;
    if (position >= forest->size)
        return (pdx_expansion){0};
    return (pdx_expansion){0, pdx_forest_value(forest, position),
                           forest->lengths != NULL ? forest->lengths[position] : 0};
}

#endif
