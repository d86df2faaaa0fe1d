/* Makes lists of docids in memory: random ones, those of real texts, and the paper's example. */
#include "support/lists.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/compiler.h"
#include "support/scratch.h"

static void *grow(void *array, size_t count, size_t item_bytes)
{
    if ((count & (count - 1)) == 0)
        array = realloc(array, (2 * count + 1) * item_bytes);
    if (array == NULL)
        abort();
    return array;
}

void test_lists_add(test_lists *all, const uint32_t *docs, uint32_t length)
{
    uint32_t *copy = malloc((length + 1) * sizeof *copy);
    if (copy == NULL)
        abort();
    all->lists = grow(all->lists, all->count, sizeof *all->lists);
    all->lists[all->count++] = (test_list){memcpy(copy, docs, length * sizeof *copy), length};
}

/* A list whose mean gap changes now and then. */
static uint32_t wander(test_random *random, uint32_t documents, uint32_t *docs, uint32_t most)
{
    uint32_t length = 0;
    uint32_t steadiness = 1U << test_random_below(random, 12);
    uint32_t widest = test_random_below(random, 32);
    uint32_t spread = 1;
    uint64_t doc = test_random_below(random, 2) == 0 ? 0 : test_random_below(random, documents);
    for (; doc < documents && length < most; doc += 1 + test_random_below(random, spread)) {
        docs[length++] = (uint32_t)doc;
        if (test_random_below(random, steadiness) == 0)
            spread = 1 + (documents >> 3 >> widest >> test_random_below(random, 16));
    }
    return length;
}

/* Dense and without a pattern, after a gap or not: what bitmaps are for. */
static uint32_t toss(test_random *random, uint32_t documents, uint32_t *docs, uint32_t most)
{
    uint32_t length = 0;
    uint32_t doc = test_random_below(random, 2) * test_random_below(random, documents / 4 + 1);
    for (; doc < documents && length < most; doc++)
        if (length == 0 || test_random_below(random, 5) < 2)
            docs[length++] = doc;
    return length;
}

static uint32_t imitate(test_random *random, const test_list *model, uint32_t *docs)
{
    uint32_t length = 0;
    for (uint32_t i = 0; i < model->length; i++)
        if (i == 0 || test_random_below(random, 200) != 0)
            docs[length++] = model->docs[i];
    return length;
}

void test_lists_add_random(test_lists *all, test_random *random, size_t count)
{
    enum { LONGEST_BITS = 14 };
    static uint32_t docs[1 << LONGEST_BITS];
    for (size_t i = 0; i < count; i++) {
        uint32_t most = 1U << test_random_below(random, LONGEST_BITS + 1);
        if (i > 0 && test_random_below(random, 4) == 0)
            test_lists_add(all, docs, imitate(random, &all->lists[all->count - 1], docs));
        else if (test_random_below(random, 6) == 0)
            test_lists_add(all, docs, toss(random, all->documents, docs, 1U << LONGEST_BITS));
        else
            test_lists_add(all, docs, wander(random, all->documents, docs, most));
    }
}

typedef struct occurrence {
    char term[28];
    uint32_t doc;
} occurrence;

static int by_term(const void *a, const void *b)
{
    const occurrence *x = a;
    const occurrence *y = b;
    int order = strcasecmp(x->term, y->term);
    return order != 0 ? order : (x->doc > y->doc) - (x->doc < y->doc);
}

static void invert(test_lists *all, occurrence *found, size_t count)
{
    uint32_t *docs = calloc(all->documents + 1, sizeof *docs);
    uint32_t length = 0;
    if (docs == NULL || found == NULL)
        abort();
    qsort(found, count, sizeof *found, by_term);
    for (size_t i = 0; i < count; i++) {
        if (length == 0 || docs[length - 1] != found[i].doc)
            docs[length++] = found[i].doc;
        if (i + 1 == count || strcasecmp(found[i].term, found[i + 1].term) != 0) {
            test_lists_add(all, docs, length);
            length = 0;
        }
    }
    free(docs);
}

test_lists test_lists_of_texts(const char *const *texts, size_t count, unsigned lines)
{
    test_lists all = {0};
    occurrence *found = NULL;
    size_t terms = 0;
    for (size_t text = 0; text < count; text++, all.documents++) {
        unsigned line = 0;
        for (const char *at = texts[text]; *at != '\0';) {
            size_t size = 0;
            while (isalnum((unsigned char)at[size]))
                size++;
            if (size == 0) {
                all.documents += *at++ == '\n' && ++line % lines == 0;
                continue;
            }
            found = grow(found, terms, sizeof *found);
            found[terms] = (occurrence){.doc = all.documents};
            memcpy(found[terms++].term, at, PDX_MIN(size, sizeof found->term - 1));
            at += size;
        }
    }
    invert(&all, found, terms);
    free(found);
    return all;
}

test_lists test_lists_of_paper(void)
{
    test_lists all = {.documents = 11};
    test_lists_add(&all, (uint32_t[]){0, 2, 3, 5, 6, 10}, 6); /* gaps 1 2 1 2 1 4 */
    test_lists_add(&all, (uint32_t[]){1, 2, 6, 8, 10}, 5);    /* 2 1 4 2 2 */
    test_lists_add(&all, (uint32_t[]){0, 2, 3, 5, 7, 9}, 6);  /* 1 2 1 2 2 2 */
    return all;
}

void test_lists_free(test_lists *all)
{
    for (size_t i = 0; i < all->count; i++)
        free(all->lists[i].docs);
    free(all->lists);
}

void test_lists_chunk(const test_lists *all, pdx_sequence *sequence, bool collapse)
{
    pdx_error err = {0};
    pdx_chunker chunker;
    bool ok = pdx_chunker_open(&chunker, sequence, collapse, &err);
    for (size_t i = 0; ok && i < all->count; i++) {
        const test_list *list = &all->lists[i];
        uint32_t half = list->length / 2;
        ok = pdx_chunker_add(&chunker, list->docs, half, &err) &&
             pdx_chunker_add(&chunker, list->docs + half, list->length - half, &err) &&
             pdx_chunker_end_list(&chunker, &err);
    }
    test_ok(ok && pdx_chunker_finish(&chunker, &err), &err);
    pdx_chunker_close(&chunker);
}
