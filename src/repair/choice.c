/* Chooses a round's pairs from the table of counts, and later keeps those that earned a rule.
 *
 * In 1 2 3 1 2 3 both (1 2) and (2 3) occur twice, so both may be chosen. Replacing (1 2) leaves
 * nothing of (2 3), which therefore loses and costs no rule. A pair wins if it was replaced at
 * least three quarters as often as the rarest chosen pair was counted, and at least the policy's
 * `least_count` times. */
#include "repair/choice.h"

#include <stdlib.h>

#include "base/assert.h"
#include "base/compiler.h"
#include "base/memory.h"

/* The best pairs so far. It gathers up to twice as many as are wanted, and then drops the worse
 * half. */
typedef struct shortlist {
    const pdx_choice *previous; /* the round whose provisional symbols the counted pairs hold */
    const pdx_grammar *grammar;
    pdx_counted_pair *pairs;
    size_t count, wanted; /* the pairs gathered, and the number to end with */
    const pdx_choice_policy *policy;
    uint64_t least_count; /* what the policy demands, given the most frequent pair so far */
    uint64_t to_beat;     /* the count of the last pair kept, once there are enough */
} shortlist;

/* Among equally frequent pairs on the shortlist, those of older symbols go first, which keeps
 * rules shallow. A pair that only ties with `to_beat` never gets on the list. */
static uint64_t youth(pdx_pair pair)
{
    return (uint64_t)PDX_MAX(pair.left, pair.right) << 32 | PDX_MIN(pair.left, pair.right);
}

static int by_falling_count(const void *a, const void *b)
{
    const pdx_counted_pair *x = a;
    const pdx_counted_pair *y = b;
    if (x->count != y->count)
        return x->count > y->count ? -1 : 1;
    if (youth(x->pair) != youth(y->pair))
        return youth(x->pair) < youth(y->pair) ? -1 : 1;
    return x->pair.left < y->pair.left ? -1 : 1;
}

static void shorten(shortlist *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (list->pairs[i].count >= list->least_count)
            list->pairs[kept++] = list->pairs[i];
    qsort(list->pairs, kept, sizeof *list->pairs, by_falling_count);
    list->count = PDX_MIN(kept, list->wanted);
    if (kept >= list->wanted)
        list->to_beat = list->pairs[list->wanted - 1].count;
}

static uint32_t final_symbol(const pdx_choice *choice, uint32_t symbol)
{
    uint32_t place = symbol - choice->first_symbol;
    return place < choice->count ? choice->final_symbols[place] : symbol;
}

/* A pdx_pair_fn. It ignores a pair that holds a loser of the round before, which no longer occurs,
 * and one whose rule would be too high, or too wide for the policy. */
static uint64_t consider(void *context, pdx_counted_pair found)
{
    shortlist *list = context;
    found.pair.left = final_symbol(list->previous, found.pair.left);
    found.pair.right = final_symbol(list->previous, found.pair.right);
    if (found.pair.left != 0 && found.pair.right != 0 &&
        (!list->policy->narrow || pdx_grammar_pair_is_narrow(list->grammar, found.pair)) &&
        pdx_grammar_pair_height(list->grammar, found.pair) <= PDX_MAX_RULE_HEIGHT) {
        list->pairs[list->count++] = found;
        list->least_count =
            PDX_MAX(list->least_count, found.count * list->policy->least_percent / 100);
    }
    if (list->count == 2 * list->wanted)
        shorten(list);
    return PDX_MAX(list->least_count, list->to_beat + 1);
}

static bool take(pdx_choice *choice, const shortlist *list, pdx_error *err)
{
    choice->pairs = pdx_alloc_array(list->count, sizeof *choice->pairs, err);
    choice->uses = pdx_alloc_array(list->count + 1, sizeof *choice->uses, err);
    choice->final_symbols = pdx_alloc_array(list->count, sizeof *choice->final_symbols, err);
    if (choice->pairs == NULL || choice->uses == NULL || choice->final_symbols == NULL)
        return false;
    choice->count = (uint32_t)list->count;
    for (size_t i = 0; i < list->count; i++) {
        choice->pairs[i] = list->pairs[i].pair;
        choice->occurrences += list->pairs[i].count;
    }
    return pdx_replacer_create(&choice->replacer, choice->pairs, choice->count,
                               choice->first_symbol, err);
}

bool pdx_choice_make(pdx_choice *choice, pdx_pair_table *table, const pdx_choice *previous,
                     const pdx_grammar *grammar, const pdx_choice_policy *policy, pdx_error *err)
{
    PDX_ASSERT(policy->most_pairs > 0 && policy->least_count >= 2);
    *choice = (pdx_choice){.first_symbol = PDX_RULE + grammar->rules};
    shortlist list = {.previous = previous,
                      .grammar = grammar,
                      .wanted = policy->most_pairs,
                      .policy = policy,
                      .least_count = policy->least_count};
    list.pairs = pdx_alloc_array(2 * list.wanted, sizeof *list.pairs, err);
    if (list.pairs == NULL)
        return false;
    pdx_pair_table_drain(table, list.least_count, consider, &list);
    shorten(&list);
    bool ok = true;
    if (list.count > 0) {
        choice->least_uses = PDX_MAX(policy->least_count, list.pairs[list.count - 1].count * 3 / 4);
        ok = take(choice, &list, err);
    }
    pdx_free(list.pairs);
    return ok;
}

void pdx_choice_free(pdx_choice *choice)
{
    pdx_free(choice->pairs);
    pdx_free(choice->uses);
    pdx_free(choice->final_symbols);
    pdx_replacer_free(&choice->replacer);
    *choice = (pdx_choice){0};
}

void pdx_choice_tally(pdx_choice *choice, const pdx_chunk *chunk)
{
    uint32_t first = choice->first_symbol;
    uint32_t *places = chunk->spare;
    size_t found = 0;
    if (choice->count == 0)
        return;
    for (size_t i = 0, count = chunk->head.count; i < count; i++) {
        places[found] = chunk->symbols[i] - first;
        found += chunk->symbols[i] >= first;
    }
    for (size_t i = 0; i < found; i++)
        choice->uses[places[i]]++;
}

uint64_t pdx_choice_commit(pdx_choice *choice, pdx_grammar *grammar)
{
    uint64_t uses = 0;
    pdx_replacer_free(&choice->replacer);
    for (uint32_t i = 0; i < choice->count; i++) {
        if (choice->uses[i] < choice->least_uses)
            continue;
        choice->final_symbols[i] = pdx_grammar_add(grammar, choice->pairs[i]);
        uses += choice->uses[i];
    }
    return uses;
}

void pdx_choice_settle(const pdx_choice *choice, pdx_chunk *chunk)
{
    uint32_t *out = chunk->spare;
    if (choice->count == 0)
        return;
    for (size_t i = 0, count = chunk->head.count; i < count; i++) {
        uint32_t symbol = chunk->symbols[i];
        uint32_t place = symbol - choice->first_symbol;
        if (place >= choice->count) {
            *out++ = symbol;
        } else if (choice->final_symbols[place] != 0) {
            *out++ = choice->final_symbols[place];
        } else {
            *out++ = choice->pairs[place].left;
            *out++ = choice->pairs[place].right;
        }
    }
    pdx_chunk_swap(chunk, (size_t)(out - chunk->spare));
}
