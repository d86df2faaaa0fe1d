/* A Re-Pair grammar over positive integers, the gaps of increasing lists.
 *
 * A symbol below PDX_RULE is a terminal and stands for itself; PDX_RULE + r stands for the two
 * symbols of rule r. With A = 1 2 and D = A A, the *expansion* of D is 1 2 1 2: its length is 4,
 * its sum is 6, and its running totals 1 3 4 6 give the mask 101101 (binary, highest total first).
 */
#ifndef PDX_REPAIR_GRAMMAR_H
#define PDX_REPAIR_GRAMMAR_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

#define PDX_RULE 0x80000000U
#define PDX_LAST_ONLY ((uint64_t)1 << 63) /* the mask of a terminal */

enum {
    PDX_MAX_RULES = 1 << 22,
    PDX_MAX_RULE_HEIGHT = 64,
    PDX_LONGEST_RUN = 64,
    PDX_RUN_RULES = PDX_LONGEST_RUN - 1,
};

typedef struct pdx_pair {
    uint32_t left, right;
} pdx_pair;

typedef struct pdx_expansion {
    /* Bit 63 - d is set if a running total is `sum` - d. It is 0 if they span more than 64. */
    uint64_t mask;
    uint32_t sum;    /* of the gaps */
    uint32_t length; /* the number of gaps */
} pdx_expansion;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_grammar {
    uint32_t rules, capacity;  /* how many rules there are, and how many there is room for */
    pdx_pair *pairs;           /* the two symbols of each rule */
    pdx_expansion *expansions; /* entry 0 serves all terminals, entry r + 1 rule r */
    uint8_t *heights;          /* of each rule: 1 more than that of its higher symbol */
} pdx_grammar;

/* Entries past `rules` are zero. */
bool pdx_grammar_create(pdx_grammar *grammar, uint32_t capacity, pdx_error *err);
void pdx_grammar_free(pdx_grammar *grammar);
size_t pdx_grammar_bytes(const pdx_grammar *grammar);

/* The expansion of any symbol. It has no branch, since terminals and rules alternate
 * unpredictably. */
static inline pdx_expansion pdx_expansion_of(const pdx_expansion *expansions, uint32_t symbol)
{
    uint32_t if_rule = 0 - (symbol >> 31);
    pdx_expansion expansion = expansions[(symbol - (PDX_RULE - 1)) & if_rule];
    expansion.sum += symbol & ~if_rule;
    return expansion;
}

/* Whether a rule for `pair` would be *narrow*: have a mask. */
bool pdx_grammar_pair_is_narrow(const pdx_grammar *grammar, pdx_pair pair);
/* The height that a rule for `pair` has; terminals have height 0. */
unsigned pdx_grammar_pair_height(const pdx_grammar *grammar, pdx_pair pair);
/* The greatest height among the first `rules` rules. */
unsigned pdx_grammar_height(const pdx_grammar *grammar, uint32_t rules);

/* Appends a rule over existing symbols, and returns its symbol. There must be room. */
uint32_t pdx_grammar_add(pdx_grammar *grammar, pdx_pair pair);
/* Makes the first PDX_RUN_RULES rules the runs of 2 to PDX_LONGEST_RUN ones. */
void pdx_grammar_add_runs(pdx_grammar *grammar);
/* The symbol of a run of 1 to PDX_LONGEST_RUN ones. */
static inline uint32_t pdx_run_symbol(uint32_t ones)
{
    return ones == 1 ? 1 : PDX_RULE + ones - 2;
}

/* Computes expansions and heights for untrusted pairs in any order. False if a rule is unknown,
 * cyclic or too high, or if a sum exceeds `most_sum`. */
bool pdx_grammar_derive(pdx_grammar *grammar, uint32_t most_sum);

/* Copies symbols, expanding the rules from `cut` on. Returns the number written. */
size_t pdx_grammar_unroll(const pdx_grammar *grammar, uint32_t cut, const uint32_t *symbols,
                          size_t count, uint32_t *out);
/* Turns the rules' numbers of occurrences into those after unrolling to `cut`. The entry of an
 * unrolled rule becomes the number of times that it was expanded. */
void pdx_grammar_unroll_counts(const pdx_grammar *grammar, uint32_t cut, uint64_t *counts);

#endif
