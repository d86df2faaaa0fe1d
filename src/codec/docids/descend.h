/* Expands a rule into documents, only as far as a sink needs them.
 *
 * This is the paper's skipping inside a rule. Every symbol knows the sum of its gaps, and so the
 * range of documents that it covers. A symbol whose range the sink does not want is passed in
 * one step, one with a mask is put in one step, and only the others are split into their two
 * halves. */
#ifndef PDX_CODEC_DOCIDS_DESCEND_H
#define PDX_CODEC_DOCIDS_DESCEND_H

#include "codec/docids/sink.h"

/* The first gap of `symbol` counts from the document `start`. Returns false if the symbol names
 * no rule. `pending` holds the right halves that are still to come, one for each level. */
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

#endif
