/* Loads a stored forest (forest_writer.c draws it) and checks every tree, so that walks can
 * follow its values without further checks. */
#include "codec/docids/forest.h"

#include "base/memory.h"

/* A leaf's sum, or 0 if it names no gap and no rule. */
static uint32_t leaf_sum(const pdx_forest *forest, uint32_t value)
{
    if (value <= forest->documents)
        return value;
    uint32_t position = value - forest->documents - 1;
    return position < forest->size && pdx_forest_is_rule(forest, position)
               ? pdx_forest_value(forest, position)
               : 0;
}

/* The sum of the subtree at *position, or 0 if it is malformed. A rule whose sum is that of its two
 * children is larger than either, so the grammar has no cycle. */
static uint32_t check_tree(const pdx_forest *forest, uint32_t *position, unsigned depth)
{
    if (*position == forest->size || depth > PDX_MAX_RULE_HEIGHT)
        return 0;
    uint32_t value = pdx_forest_value(forest, *position);
    if (!pdx_forest_is_rule(forest, (*position)++))
        return leaf_sum(forest, value);
    uint64_t left = check_tree(forest, position, depth + 1);
    uint64_t right = left == 0 ? 0 : check_tree(forest, position, depth + 1);
    return right != 0 && left + right == value && value <= forest->documents ? value : 0;
}

/* The number of gaps in the subtree at *position, or 0 if it is too deep. It records those of
 * all rules on the way, and moves *position past the subtree. */
static uint32_t measure(pdx_forest *forest, uint32_t *position, unsigned depth)
{
    uint32_t at = (*position)++;
    if (depth > 2 * PDX_MAX_RULE_HEIGHT)
        return 0;
    if (pdx_forest_is_rule(forest, at)) {
        uint32_t left = measure(forest, position, depth + 1);
        uint32_t right = left == 0 ? 0 : measure(forest, position, depth + 1);
        return forest->lengths[at] = right == 0 ? 0 : left + right;
    }
    uint32_t value = pdx_forest_value(forest, at);
    if (value <= forest->documents)
        return 1;
    uint32_t named = value - forest->documents - 1;
    return forest->lengths[named] != 0 ? forest->lengths[named]
                                       : measure(forest, &named, depth + 1);
}

bool pdx_forest_load(pdx_forest *forest, uint8_t *stored, size_t size_bytes, uint32_t documents,
                     bool with_lengths, pdx_error *err)
{
    pdx_scan scan = pdx_scan_of(stored, size_bytes);
    *forest = (pdx_forest){.documents = documents, .stored = stored};
    forest->size = pdx_scan_bounded(&scan, 3 * PDX_MAX_RULES);
    forest->width = pdx_forest_width(documents, forest->size);
    forest->shape = pdx_scan_bytes(&scan, pdx_bits_to_bytes(forest->size));
    forest->values =
        pdx_scan_bytes(&scan, pdx_bits_to_bytes((uint64_t)forest->size * forest->width));
    if (scan.bad || scan.at != scan.end)
        return false;
    for (uint32_t position = 0; position < forest->size;)
        if (check_tree(forest, &position, 0) == 0)
            return false;
    if (!with_lengths)
        return true;
    forest->lengths = pdx_alloc_array(forest->size, sizeof *forest->lengths, err);
    for (uint32_t position = 0; forest->lengths != NULL && position < forest->size;)
        if (measure(forest, &position, 0) == 0)
            return false;
    return forest->lengths != NULL;
}

void pdx_forest_free(pdx_forest *forest)
{
    pdx_free(forest->stored);
    pdx_free(forest->lengths);
    *forest = (pdx_forest){0};
}

size_t pdx_forest_bytes(const pdx_forest *forest)
{
    size_t bits_each = 1 + forest->width + (forest->lengths != NULL ? 32 : 0);
    return pdx_bits_to_bytes((uint64_t)forest->size * bits_each);
}
