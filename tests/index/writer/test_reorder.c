/* Reordered indexes, and changes to them, against the oracle. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "index/segment/manifest.h"
#include "support/oracle.h"

enum { NUMBERS = 8000, FAMILIES = 60 };

static pairdex_error error;
static pairdex_report report = {.struct_size = sizeof report};
static test_model model;
static test_random random_state = {1};

static uint32_t below(uint32_t bound)
{
    return test_random_below(&random_state, bound);
}

/* Appends members of random families to the model, with the numbers first + i * step % count, and
 * returns their file. */
static const char *grow(uint32_t first, uint32_t count, uint32_t step)
{
    const char *path = test_model_grow(&model, &random_state, first, count);
    FILE *out = fopen(path, "w");
    for (uint32_t i = 0; i < count; i++) {
        test_document *next = &model.documents[model.count - count + i];
        test_random kin = {below(FAMILIES)};
        next->number = first + i * step % count;
        next->length = TEST_MOST_TOKENS - below(4);
        for (size_t at = 0; at < TEST_MOST_TOKENS; at++)
            next->terms[at] = (uint16_t)test_random_below(&kin, TEST_TERMS);
        next->terms[below(TEST_MOST_TOKENS)] = test_random_term(&random_state);
        (void)fprintf(out, "d%u\t", next->number);
        for (uint32_t at = 0; at < next->length; at++)
            (void)fprintf(out, "w%u ", next->terms[at]);
        (void)fputc('\n', out);
    }
    cr_assert_eq(fclose(out), 0);
    return path;
}

typedef struct listing {
    bool asked;
    uint32_t numbers[NUMBERS]; /* those of the index's documents, in its order */
    size_t count;
} listing;

static bool ask_for_all(void *context, pairdex_query *query, pairdex_error *failure)
{
    (void)failure;
    listing *self = context;
    if (!self->asked)
        *query = (pairdex_query){{"q", 1}, .text = {"w*", 2}};
    self->asked = true;
    return true;
}

static bool list_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    listing *self = context;
    char id[16] = "";
    (void)snprintf(id, sizeof id, "%.*s", (int)match->id.size, match->id.data);
    self->numbers[self->count++] = (uint32_t)strtoul(id + 1, NULL, 10);
    return self->count < NUMBERS;
}

/* Puts the model's documents in the index's order, which must have each of them once. */
static void follow_order(pairdex_index *index)
{
    static listing found;
    static test_document by_number[NUMBERS];
    found.asked = false;
    found.count = 0;
    pairdex_source source = {sizeof source, &found, ask_for_all, NULL};
    pairdex_sink sink = {sizeof sink, &found, .match = list_match};
    test_ok(pairdex_search(index, NULL, &source, &sink, NULL, &error), &error);
    cr_assert_eq(found.count, model.count);
    for (size_t i = 0; i < model.count; i++)
        by_number[model.documents[i].number] = model.documents[i];
    for (size_t i = 0; i < model.count; i++) {
        cr_assert(found.numbers[i] < NUMBERS && by_number[found.numbers[i]].length > 0);
        model.documents[i] = by_number[found.numbers[i]];
        by_number[found.numbers[i]].length = 0;
    }
}

/* Unless the last change was to reorder, the documents must have kept their order. */
static void check(bool reordered)
{
    test_ok(pairdex_verify(test_path("i"), NULL, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL, &error);
    if (reordered)
        follow_order(index);
    test_batch batch = {.queries = 12, .phrases = true};
    test_check_batch(index, &model, &random_state, batch);
    batch.options.top = 1500;
    batch.options.cache_given = true;
    test_check_batch(index, &model, &random_state, batch);
    pairdex_close(index);
}

static bool has_name_order(void)
{
    pdx_manifest manifest;
    pdx_error err = {0};
    const char *path = test_path("i");
    test_ok(pdx_manifest_read(&manifest, path, &err), &err);
    bool has = manifest.segments->names.order.size_bytes > 0;
    pdx_manifest_free(&manifest);
    return has;
}

static pairdex_build_options options = {sizeof options, .replace = true, .positions = true,
                                        .block_bytes = 512, .reorder = true};

static void build(const char *path, const char *input)
{
    test_ok(pairdex_build(test_path(path), &input, 1, &options, NULL, &report, &error), &error);
}

static void merge(bool reorder, const char *duplicates)
{
    pairdex_build_options how = {sizeof how, .duplicates = duplicates, .reorder = reorder};
    test_ok(pairdex_merge(test_path("i"), NULL, 0, &how, NULL, &report, &error), &error);
}

static void change_and_check(void)
{
    for (int round = 0; round < 2; round++) {
        size_t before = model.count;
        const char *input = grow(2900, 400, 1), *gone[] = {"d7", "d8", "d9", "d3000"};
        test_model_remove(&model, before, 2900, 400);
        test_ok(pairdex_add(test_path("i"), &input, 1, NULL, NULL, NULL, &error) &&
                    pairdex_delete(test_path("i"), gone, 4, NULL, NULL, NULL, &error),
                &error);
        test_model_remove(&model, SIZE_MAX, 7, 3);
        test_model_remove(&model, SIZE_MAX, 3000, 1);
        check(false);
        merge(round == 1, NULL);
        check(round == 1);
    }
    test_model_free(&model);
}

Test(reorder, shuffled_names_move_with_their_documents)
{
    const char *input = grow(0, 3000, 1237);
    options.reorder = false;
    build("i", input);
    pairdex_report plain = report;
    options.reorder = true;
    build("i", input);
    cr_assert(report.total_bytes < plain.total_bytes &&
              report.bits_per_posting < plain.bits_per_posting / 2);
    cr_assert_not(has_name_order());
    check(true);
    change_and_check();
}

/* A repeated id makes the names stay in input order. */
static void build_with_repeats(const char *duplicates)
{
    char *first = test_read(grow(0, 3000, 1), NULL), *second = test_read(grow(1000, 500, 7), NULL);
    FILE *out = fopen(test_path("both.tsv"), "w");
    cr_assert(fputs(first, out) >= 0 && fputs(second, out) >= 0 && fclose(out) == 0);
    free(first);
    free(second);
    test_model_remove(&model, 3000, 1000, 500);
    options.duplicates = duplicates;
    build("i", test_path("both.tsv"));
}

Test(reorder, the_last_of_repeated_ids_is_the_last_in_the_input)
{
    build_with_repeats("last");
    cr_assert(report.documents == 3000 && report.duplicate_ids == 500);
    check(true);
    test_model_free(&model);
}

Test(reorder, names_in_input_order_survive_changes_and_tell_the_last)
{
    build_with_repeats("keep");
    merge(false, NULL);
    merge(true, NULL);
    cr_assert(has_name_order() && report.documents == 3500);
    merge(false, "last");
    cr_assert(has_name_order());
    check(true);
    change_and_check();
}

Test(reorder, indexes_that_were_reordered_apart_merge)
{
    build("x", grow(0, 2000, 1));
    build("y", grow(2000, 2000, 1));
    const char *parts[] = {test_path("x"), test_path("y")};
    test_ok(pairdex_merge(test_path("i"), parts, 2, &options, NULL, &report, &error), &error);
    check(true);
    test_model_free(&model);
}
