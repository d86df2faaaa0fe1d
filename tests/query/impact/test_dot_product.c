/* Rankings of indexes of impacts, against dot products taken one document at a time. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "support/model.h"

enum { MOST_DOCUMENTS = 70000, TERMS = 96, MOST_HITS = 1000, DELETED_AT_ONCE = 300 };

/* Document i has the name i. A weight of 0 is no entry. */
typedef struct collection {
    uint32_t weights[MOST_DOCUMENTS][TERMS];
    bool deleted[MOST_DOCUMENTS];
    uint32_t count;
    double scale; /* a stored weight is this many times the one in the input */
} collection;

/* The weight of term t is numerators[t] / denominator. Term TERMS is in no document. */
typedef struct question {
    uint64_t numerators[TERMS + 1];
    double denominator;
    bool decimal; /* the weights have few digits, so ties must come out exactly */
    bool conjunction;
} question;

typedef struct hit {
    uint64_t score;
    uint32_t doc;
} hit;

typedef struct ranking {
    size_t count;
    uint32_t docs[MOST_HITS];
    double scores[MOST_HITS];
    uint64_t blocks;
} ranking;

static collection all;
static test_random dice = {7};
static pairdex_error error;

static uint32_t below(uint32_t bound)
{
    return test_random_below(&dice, bound);
}

static uint32_t skewed(uint32_t bound)
{
    return below(1 + below(1 + below(bound)));
}

/* Lists of all lengths, some of them with weights that are high only in one stretch. */
static void write_vector(FILE *out, uint32_t doc, uint32_t most_weight)
{
    const char *comma = "";
    for (uint32_t left = below(9); left > 0; left--) {
        uint32_t term = skewed(TERMS), weight = 1 + skewed(most_weight);
        weight = term % 3 == 1 && doc / 3000 % 5 != term % 5 ? 1 + weight / 16 : weight;
        if (all.weights[doc][term] == 0)
            (void)fprintf(out, "%s\"t%u\":%.10g", comma, term,
                          (all.weights[doc][term] = weight) / all.scale);
        comma = ",";
    }
}

/* Builds the index or adds to it. */
static void grow(uint32_t count, uint32_t most_weight, pairdex_build_options options)
{
    char input[512];
    bool first = all.count == 0;
    (void)snprintf(input, sizeof input, "%s", test_path("vectors.jsonl"));
    FILE *out = fopen(input, "w");
    cr_assert_not_null(out);
    for (; count > 0; count--, all.count++) {
        (void)fprintf(out, "{\"id\":\"%u\",\"vector\":{", all.count);
        write_vector(out, all.count, most_weight);
        (void)fputs("}}\n", out);
    }
    cr_assert_eq(fclose(out), 0);
    options.struct_size = sizeof options;
    options.impacts = first;
    test_ok((first ? pairdex_build : pairdex_add)(test_path("i"), (const char *[]){input}, 1,
                                                  &options, NULL, NULL, &error),
            &error);
}

static hit score_of(const question *asked, uint32_t doc)
{
    hit found = {0, doc};
    for (size_t term = 0; term < TERMS && !all.deleted[doc]; term++) {
        if (asked->conjunction && asked->numerators[term] > 0 && all.weights[doc][term] == 0)
            return (hit){0, doc};
        found.score += asked->numerators[term] * all.weights[doc][term];
    }
    return found;
}

static int best_first(const void *left, const void *right)
{
    const hit *a = left, *b = right;
    return a->score != b->score ? (a->score < b->score ? 1 : -1) : (int)a->doc - (int)b->doc;
}

/* All matches, the best first. */
static const hit *brute_force(const question *asked, size_t *count)
{
    static hit hits[MOST_DOCUMENTS];
    *count = 0;
    for (uint32_t doc = 0; doc < all.count; doc++) {
        hits[*count] = score_of(asked, doc);
        *count += hits[*count].score > 0;
    }
    qsort(hits, *count, sizeof *hits, best_first);
    return hits;
}

static bool give_once(void *context, pairdex_query *query, pairdex_error *unused)
{
    (void)unused;
    *query = *(pairdex_query *)context;
    ((pairdex_query *)context)->id.data = NULL;
    return true;
}

static bool take_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    ranking *got = context;
    uint32_t doc = 0;
    for (size_t i = 0; i < match->id.size; i++)
        doc = 10 * doc + (uint32_t)(match->id.data[i] - '0');
    got->docs[got->count] = doc;
    got->scores[got->count++] = match->score;
    return true;
}

static bool take_result(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    ((ranking *)context)->blocks = result->blocks;
    return true;
}

static ranking search(pairdex_index *index, const question *asked, uint32_t top, bool exhaustive)
{
    char names[TERMS + 1][8];
    pairdex_weighted_term vector[TERMS + 1];
    pairdex_query query = {.id = {"q", 1}, .text = {"", 0}, .vector = vector};
    for (uint32_t term = 0; term <= TERMS; term++)
        if (asked->numerators[term] > 0)
            vector[query.vector_size++] = (pairdex_weighted_term){
                {names[term], (size_t)snprintf(names[term], sizeof *names, "t%u", term)},
                (double)asked->numerators[term] / asked->denominator};
    ranking got = {0};
    pairdex_search_options options = {sizeof options, .op = asked->conjunction ? "and" : NULL,
                                      .top = top, .exhaustive = exhaustive, .io = "pread"};
    pairdex_source source = {sizeof source, &query, .next = give_once};
    pairdex_sink sink = {sizeof sink, &got, take_match, .done = take_result};
    test_ok(pairdex_search(index, &options, &source, &sink, NULL, &error), &error);
    return got;
}

/* Whole weights, decimal ones, ones too large for 32-bit scores, and ones of 16 digits. */
static question random_question(uint32_t number)
{
    static const uint32_t most[] = {3000, 3000, 3000000, 3000000};
    static const double denominators[] = {1, 1000, 1, 777777};
    question asked = {.denominator = denominators[number % 4],
                      .decimal = number % 4 != 3,
                      .conjunction = number % 7 == 6};
    for (uint32_t left = asked.conjunction ? 2 : 1 + below(number % 3 == 0 ? 6 : 200); left > 0;
         left--)
        asked.numerators[asked.conjunction ? below(6) : below(TERMS + 1)] =
            1 + skewed(most[number % 4]);
    return asked;
}

static void check_ranking(const question *asked, const ranking *got, const hit *best, bool in_order)
{
    for (size_t i = 0; i < got->count; i++) {
        double score = (double)best[i].score / asked->denominator / all.scale;
        if (fabs(got->scores[i] - score) > score * 1e-7 ||
            score_of(asked, got->docs[i]).score != best[i].score ||
            (in_order && asked->decimal && got->docs[i] != best[i].doc))
            cr_assert_fail("hit %zu is %u with %f, not %u with %f", i, got->docs[i], got->scores[i],
                           best[i].doc, score);
    }
}

/* Unless `in_order`, the index has renumbered the documents, and so breaks ties in its own way. */
static void check_questions(uint32_t count, bool in_order)
{
    pairdex_open_options opening = {sizeof opening, .buffered = true};
    pairdex_runtime runtime = {sizeof runtime, .threads = 1};
    pairdex_index *index = pairdex_open(test_path("i"), &opening, &runtime, &error);
    test_ok(index != NULL, &error);
    for (uint32_t number = 0; number < count; number++) {
        question asked = random_question(number);
        size_t matches = 0;
        const hit *best = brute_force(&asked, &matches);
        for (uint32_t top = 1; top <= MOST_HITS; top *= 10) {
            ranking got = search(index, &asked, top, top == 100 && number % 2 == 0);
            cr_assert_eq(got.count, PDX_MIN(top, matches), "query %u, top %u", number, top);
            check_ranking(&asked, &got, best, in_order);
        }
    }
    pairdex_close(index);
}

/* These are the documents on which a threshold from the index would wrongly count. */
static void delete_best_of(uint32_t term)
{
    static char names[DELETED_AT_ONCE][8];
    const char *ids[DELETED_AT_ONCE];
    question asked = {0};
    size_t count = 0;
    asked.numerators[term] = 1;
    const hit *best = brute_force(&asked, &count);
    count = PDX_MIN(count, (size_t)DELETED_AT_ONCE);
    for (size_t i = 0; i < count; i++) {
        (void)snprintf(names[i], sizeof *names, "%u", best[i].doc);
        ids[i] = names[i];
        all.deleted[best[i].doc] = true;
    }
    test_ok(pairdex_delete(test_path("i"), ids, count, NULL, NULL, NULL, &error), &error);
}

static void check_term(uint32_t term)
{
    question asked = {.denominator = 1, .decimal = true};
    size_t matches = 0;
    asked.numerators[term] = 1;
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL, &error);
    ranking got = search(index, &asked, 10, false);
    cr_assert_eq(got.count, 10);
    check_ranking(&asked, &got, brute_force(&asked, &matches), true);
    pairdex_close(index);
}

Test(dot_product, is_exact_over_several_windows)
{
    all.scale = 1;
    grow(MOST_DOCUMENTS, 300, (pairdex_build_options){0});
    check_questions(14, true);
}

Test(dot_product, is_exact_with_segments_deletions_and_a_new_order)
{
    all.scale = 100;
    grow(5000, 300, (pairdex_build_options){0});
    grow(70, 100000, (pairdex_build_options){0});
    grow(2000, 20, (pairdex_build_options){0});
    check_questions(16, true);
    delete_best_of(0);
    check_term(0);
    check_questions(16, true);
    pairdex_build_options options = {sizeof options, .reorder = true};
    test_ok(pairdex_merge(test_path("i"), NULL, 0, &options, NULL, NULL, &error) &&
                pairdex_verify(test_path("i"), NULL, NULL, NULL, &error),
            &error);
    check_questions(16, false);
}

Test(dot_product, is_exact_for_weights_beyond_the_range_of_the_bounds)
{
    all.scale = 1;
    grow(3000, 5000000, (pairdex_build_options){.codec = "vbyte", .block_bytes = 512});
    check_term(2);
    check_questions(3, true);
}

Test(dot_product, passes_over_lists_that_cannot_matter)
{
    all.scale = 1;
    grow(30000, 300, (pairdex_build_options){.block_bytes = 512});
    question asked = {{1, 1, 1, 1}, 1, .decimal = true};
    asked.numerators[50] = 10000;
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL, &error);
    ranking pruned = search(index, &asked, 1, false), whole = search(index, &asked, 1, true);
    cr_assert(pruned.docs[0] == whole.docs[0] && pruned.scores[0] == whole.scores[0]);
    cr_assert_lt(2 * pruned.blocks, whole.blocks);
    pairdex_close(index);
}
