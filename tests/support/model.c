/* Makes random documents, and keeps the picture of an index as tests add and delete them. */
#include "support/model.h"

#include <stdio.h>
#include <stdlib.h>

void test_model_free(test_model *model)
{
    free(model->documents);
    *model = (test_model){0};
}

uint16_t test_random_term(test_random *random)
{
    return (uint16_t)test_random_below(random, 1 + (TEST_TERMS - 1U) /
                                                       (1U << test_random_below(random, 10)));
}

/* Most documents are the one before with one token changed. That gives Re-Pair repeats to find, and
 * ranking equal scores to order. */
static void make_document(test_document *next, const test_document *before, test_random *random)
{
    if (before != NULL && test_random_below(random, 3) > 0) {
        *next = *before;
        next->terms[test_random_below(random, TEST_MOST_TOKENS)] = test_random_term(random);
        return;
    }
    next->length = test_random_below(random, TEST_MOST_TOKENS + 1);
    for (size_t i = 0; i < TEST_MOST_TOKENS; i++)
        next->terms[i] = test_random_term(random);
}

const char *test_model_grow(test_model *model, test_random *random, uint32_t first_number,
                            uint32_t count)
{
    test_document *grown = realloc(model->documents, (model->count + count) * sizeof *grown);
    const char *path = test_path("documents.tsv");
    FILE *out = fopen(path, "w");
    if (grown == NULL || out == NULL)
        abort();
    model->documents = grown;
    for (uint32_t i = 0; i < count; i++) {
        test_document *next = &grown[model->count++];
        make_document(next, i > 0 ? next - 1 : NULL, random);
        next->number = first_number + i;
        (void)fprintf(out, "d%u\t", next->number);
        for (uint32_t at = 0; at < next->length; at++)
            (void)fprintf(out, "w%u ", next->terms[at]);
        (void)fputc('\n', out);
    }
    cr_assert_eq(fclose(out), 0);
    return path;
}

size_t test_model_remove(test_model *model, size_t among, uint32_t first_number, uint32_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < model->count; i++)
        if (i >= among || model->documents[i].number - first_number >= count)
            model->documents[kept++] = model->documents[i];
    size_t removed = model->count - kept;
    model->count = kept;
    return removed;
}
