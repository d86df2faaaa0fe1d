#include "codec/docids/descend.h"

/* Reads the tree's leaves from left to right; the tree ends when its sum is used up. */
static bool scan_tree(const pdx_forest *forest, uint32_t position, uint64_t start, pdx_sink *sink,
                      unsigned depth)
{
    uint64_t tree_end = start + pdx_forest_value(forest, position);
    if (depth > PDX_MAX_RULE_HEIGHT)
        return false;
    while (start < PDX_MIN(tree_end, sink->until)) {
        if (pdx_forest_is_rule(forest, ++position))
            continue;
        uint32_t value = pdx_forest_value(forest, position);
        pdx_expansion expansion = pdx_forest_expansion(forest, value);
        uint64_t end = start + expansion.sum;
        if (end <= sink->from)
            sink->ordinal += expansion.length;
        else if (expansion.mask != 0)
            pdx_sink_clip(sink, sink->kind, end, PDX_LAST_ONLY);
        else if (pdx_sink_wants(sink, sink->kind, start, end) &&
                 !scan_tree(forest, value - forest->documents - 1, start, sink, depth + 1))
            return false;
        start = end;
    }
    return true;
}

bool pdx_descend_forest(const pdx_forest *forest, uint32_t value, uint64_t start, pdx_sink *sink)
{
    uint32_t position = value - forest->documents - 1;
    return position < forest->size && pdx_forest_is_rule(forest, position) &&
           scan_tree(forest, position, start, sink, 0);
}
