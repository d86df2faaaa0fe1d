/* Keeps a grammar's rules together with their expansions and heights, which follow from those of
 * a rule's two symbols. */
#include "repair/grammar.h"

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"

bool pdx_grammar_create(pdx_grammar *grammar, uint32_t capacity, pdx_error *err)
{
    *grammar = (pdx_grammar){
        .capacity = capacity,
        .pairs = pdx_alloc_array(capacity, sizeof(pdx_pair), err),
        .expansions = pdx_alloc_array((size_t)capacity + 1, sizeof(pdx_expansion), err),
        .heights = pdx_alloc(capacity, err),
    };
    if (grammar->pairs == NULL || grammar->expansions == NULL || grammar->heights == NULL)
        return false;
    grammar->expansions[0] = (pdx_expansion){PDX_LAST_ONLY, 0, 1};
    return true;
}

void pdx_grammar_free(pdx_grammar *grammar)
{
    pdx_free(grammar->pairs);
    pdx_free(grammar->expansions);
    pdx_free(grammar->heights);
    *grammar = (pdx_grammar){0};
}

size_t pdx_grammar_bytes(const pdx_grammar *grammar)
{
    return grammar->rules * (sizeof(pdx_pair) + sizeof(pdx_expansion) + 1);
}

static unsigned height_of(const pdx_grammar *grammar, uint32_t symbol)
{
    return symbol < PDX_RULE ? 0 : grammar->heights[symbol - PDX_RULE];
}

unsigned pdx_grammar_pair_height(const pdx_grammar *grammar, pdx_pair pair)
{
    return 1 + PDX_MAX(height_of(grammar, pair.left), height_of(grammar, pair.right));
}

unsigned pdx_grammar_height(const pdx_grammar *grammar, uint32_t rules)
{
    unsigned height = 0;
    for (uint32_t rule = 0; rule < rules; rule++)
        height = PDX_MAX(height, grammar->heights[rule]);
    return height;
}

bool pdx_grammar_pair_is_narrow(const pdx_grammar *grammar, pdx_pair pair)
{
    uint64_t mask = pdx_expansion_of(grammar->expansions, pair.left).mask;
    return mask != 0 &&
           pdx_expansion_of(grammar->expansions, pair.right).sum <= (unsigned)__builtin_ctzll(mask);
}

/* Computes a rule's expansion and height. Those of its symbols must be known. */
static void describe(pdx_grammar *grammar, uint32_t rule)
{
    pdx_pair pair = grammar->pairs[rule];
    pdx_expansion left = pdx_expansion_of(grammar->expansions, pair.left);
    pdx_expansion right = pdx_expansion_of(grammar->expansions, pair.right);
    bool narrow = pdx_grammar_pair_is_narrow(grammar, pair);
    grammar->expansions[rule + 1] =
        (pdx_expansion){narrow ? right.mask | left.mask >> right.sum : 0, left.sum + right.sum,
                        left.length + right.length};
    grammar->heights[rule] = (uint8_t)pdx_grammar_pair_height(grammar, pair);
}

uint32_t pdx_grammar_add(pdx_grammar *grammar, pdx_pair pair)
{
    PDX_ASSERT(grammar->rules < grammar->capacity);
    PDX_ASSERT(pair.left != 0 && pair.left < PDX_RULE + grammar->rules);
    PDX_ASSERT(pair.right != 0 && pair.right < PDX_RULE + grammar->rules);
    grammar->pairs[grammar->rules] = pair;
    describe(grammar, grammar->rules);
    return PDX_RULE + grammar->rules++;
}

void pdx_grammar_add_runs(pdx_grammar *grammar)
{
    PDX_ASSERT(grammar->rules == 0);
    for (uint32_t ones = 2; ones <= PDX_LONGEST_RUN; ones++)
        pdx_grammar_add(grammar,
                        (pdx_pair){pdx_run_symbol(ones - ones / 2), pdx_run_symbol(ones / 2)});
}

/* Describes the rules below `symbol` first. A height of 0 marks a rule that is not yet
 * described, and a cycle ends at the limit on depth. */
static bool derive(pdx_grammar *grammar, uint32_t symbol, uint32_t most_sum, unsigned depth)
{
    if (symbol < PDX_RULE)
        return symbol > 0 && symbol <= most_sum;
    uint32_t rule = symbol - PDX_RULE;
    if (rule >= grammar->rules || depth > PDX_MAX_RULE_HEIGHT)
        return false;
    if (grammar->heights[rule] != 0)
        return true;
    if (!derive(grammar, grammar->pairs[rule].left, most_sum, depth + 1) ||
        !derive(grammar, grammar->pairs[rule].right, most_sum, depth + 1))
        return false;
    describe(grammar, rule);
    return grammar->expansions[rule + 1].sum <= most_sum &&
           grammar->heights[rule] <= PDX_MAX_RULE_HEIGHT;
}

bool pdx_grammar_derive(pdx_grammar *grammar, uint32_t most_sum)
{
    for (uint32_t rule = 0; rule < grammar->rules; rule++)
        if (!derive(grammar, PDX_RULE + rule, most_sum, 0))
            return false;
    return true;
}

static uint32_t *unroll(const pdx_pair *pairs, uint32_t first_cut, uint32_t symbol, uint32_t *out)
{
    for (; symbol >= first_cut; symbol = pairs[symbol - PDX_RULE].right)
        out = unroll(pairs, first_cut, pairs[symbol - PDX_RULE].left, out);
    *out = symbol;
    return out + 1;
}

size_t pdx_grammar_unroll(const pdx_grammar *grammar, uint32_t cut, const uint32_t *symbols,
                          size_t count, uint32_t *out)
{
    uint32_t *at = out;
    for (size_t i = 0; i < count; i++) {
        if (symbols[i] < PDX_RULE + cut)
            *at++ = symbols[i];
        else
            at = unroll(grammar->pairs, PDX_RULE + cut, symbols[i], at);
    }
    return (size_t)(at - out);
}

void pdx_grammar_unroll_counts(const pdx_grammar *grammar, uint32_t cut, uint64_t *counts)
{
    for (uint32_t rule = grammar->rules; rule-- > cut;) {
        pdx_pair pair = grammar->pairs[rule];
        if (pair.left >= PDX_RULE)
            counts[pair.left - PDX_RULE] += counts[rule];
        if (pair.right >= PDX_RULE)
            counts[pair.right - PDX_RULE] += counts[rule];
    }
}
