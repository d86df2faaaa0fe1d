/* Random changes to an index, each followed by random queries against the oracle. */
#include <stdio.h>
#include <string.h>

#include "support/oracle.h"

static pairdex_error error;
static pairdex_report report = {.struct_size = sizeof report};

typedef struct world {
    test_model model;
    test_random random;
    uint32_t numbers; /* those below it have been used */
    pairdex_build_options options;
} world;

static uint32_t below(world *self, uint32_t bound)
{
    return test_random_below(&self->random, bound);
}

static void add(world *self, uint32_t first, uint32_t count)
{
    size_t before = self->model.count;
    const char *input = test_model_grow(&self->model, &self->random, first, count);
    size_t replaced = test_model_remove(&self->model, before, first, count);
    bool fresh = self->numbers == 0;
    self->numbers = first + count > self->numbers ? first + count : self->numbers;
    test_ok((fresh ? pairdex_build : pairdex_add)(test_path("i"), &input, 1, &self->options, NULL,
                                                  &report, &error),
            &error);
    cr_assert(report.added == count && report.replaced == replaced);
}

static void delete_range(world *self, uint32_t first, uint32_t count)
{
    FILE *out = fopen(test_path("ids"), "w");
    for (uint32_t i = 0; i < count; i++)
        (void)fprintf(out, "d%u\n", first + i);
    cr_assert_eq(fclose(out), 0);
    size_t removed = test_model_remove(&self->model, SIZE_MAX, first, count);
    test_ok(pairdex_delete(test_path("i"), NULL, 0, test_path("ids"), NULL, &report, &error),
            &error);
    cr_assert(report.deleted == removed && report.unknown_ids == count - removed);
}

static void compact(world *self)
{
    static const char *const codecs[] = {"repair", "repair-fixed", "vbyte", "rice"};
    pairdex_build_options options = {sizeof options, .codec = codecs[below(self, 4)],
                                     .block_bytes = 512U << below(self, 3)};
    test_ok(pairdex_merge(test_path("i"), NULL, 0, &options, NULL, &report, &error), &error);
    bool used[TEST_TERMS] = {0};
    uint64_t terms = 0;
    for (size_t i = 0; i < self->model.count; i++)
        for (uint32_t at = 0; at < self->model.documents[i].length; at++) {
            terms += !used[self->model.documents[i].terms[at]];
            used[self->model.documents[i].terms[at]] = true;
        }
    cr_assert(report.terms == terms && report.segments == (self->model.count > 0));
}

static bool count_term(void *context, const pairdex_term *term)
{
    (void)term;
    return ++*(uint64_t *)context;
}

static void check(world *self)
{
    uint64_t terms = 0;
    test_ok(pairdex_verify(test_path("i"), NULL, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL && pairdex_terms(index, NULL, count_term, &terms, &error), &error);
    cr_assert(report.documents == self->model.count && report.terms == terms);
    test_batch batch = {.queries = 5, .phrases = self->options.positions};
    test_check_batch(index, &self->model, &self->random, batch);
    batch.options.top = 10;
    if (self->options.positions)
        test_check_batch(index, &self->model, &self->random, batch);
    pairdex_close(index);
}

static void play(uint64_t seed, bool positions)
{
    world self = {.random = {seed},
                  .options = {sizeof self.options, .format = "tsv", .positions = positions}};
    add(&self, 0, 800);
    for (int step = 0; step < 40; step++) {
        uint32_t kind = below(&self, 10), count = 1 + below(&self, 1U << (1 + below(&self, 9)));
        if (step == 30)
            delete_range(&self, 0, self.numbers);
        else if (kind < 6)
            add(&self, kind < 3 ? self.numbers : below(&self, self.numbers), count);
        else if (kind < 9)
            delete_range(&self, below(&self, self.numbers), count);
        else
            compact(&self);
        check(&self);
    }
    test_model_free(&self.model);
}

Test(updates, random_changes_equal_the_oracle)
{
    play(1, false);
}

Test(updates, random_changes_carry_frequencies_and_positions)
{
    play(2, true);
}

Test(updates, segments_stay_few)
{
    world self = {.random = {3}, .options = {sizeof self.options, .format = "tsv"}};
    uint64_t most = 0;
    for (int i = 0; i < 70; i++) {
        add(&self, self.numbers, 20);
        most = report.segments > most ? report.segments : most;
    }
    cr_assert(most >= 3 && most <= 12, "%d segments", (int)most);
    check(&self);
    test_model_free(&self.model);
}

Test(updates, the_last_of_repeated_ids_wins_across_indexes)
{
    world self = {.random = {4},
                  .options = {sizeof self.options, .format = "tsv", .positions = true}};
    const char *parts[] = {test_path("x"), test_path("y"), test_path("z")};
    for (uint32_t i = 0; i < 3; i++) {
        size_t before = self.model.count;
        const char *input = test_model_grow(&self.model, &self.random, 100 * i, 300);
        test_model_remove(&self.model, before, 100 * i, 300);
        self.options.block_bytes = 512U << i;
        test_ok(pairdex_build(parts[i], &input, 1, &self.options, NULL, NULL, &error), &error);
    }
    self.options.duplicates = "error";
    cr_assert_not(pairdex_merge(test_path("i"), parts, 3, &self.options, NULL, &report, &error));
    cr_assert_not_null(strstr(error.message, "400 duplicate ids, such as 'd100'"), "%s",
                       error.message);
    self.options.duplicates = "last";
    test_ok(pairdex_merge(test_path("i"), parts, 3, &self.options, NULL, &report, &error), &error);
    check(&self);
    test_model_free(&self.model);
}
