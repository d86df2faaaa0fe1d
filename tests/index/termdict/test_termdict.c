/* Look-ups and seeks agree with a sorted array of the terms. */
#include <stdio.h>
#include <stdlib.h>

#include "index/segment/index.h"
#include "pairdex.h"
#include "support/random.h"
#include "support/scratch.h"

enum { TERMS = 6000, TERM_BYTES = 64 };

static char terms[TERMS][TERM_BYTES];

static pdx_bytes bytes_of(const char *text)
{
    return (pdx_bytes){(const uint8_t *)text, strlen(text)};
}

static int compare(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* Each term continues a prefix of an earlier one, so that many agree beyond the bytes that a key's
 * head or a coded term holds. A few letters are rare, and so have long codes. */
static void make_terms(test_random *random)
{
    static const char *const letters[] = {"a", "b", "a",        "e", "0", "7",
                                          "z", "q", "\xd0\xb6", "x", "k"};
    for (uint32_t i = 0; i < TERMS; i++) {
        const char *earlier = terms[test_random_below(random, i + 1)];
        size_t size = strnlen(earlier, test_random_below(random, 50));
        size -= size > 0 && earlier[size - 1] == '\xd0';
        memmove(terms[i], earlier, size);
        for (uint32_t more = 1 + test_random_below(random, 6); more > 0; more--) {
            uint32_t choice =
                test_random_below(random, test_random_below(random, 40) == 0 ? 11 : 5);
            size += (size_t)snprintf(terms[i] + size, TERM_BYTES - size, "%s", letters[choice]);
        }
    }
    qsort(terms, TERMS, TERM_BYTES, compare);
}

static void check_probe(const pdx_termdict *termdict, pdx_fetch *fetch, const char *probe)
{
    size_t first = 0, copies = 0;
    for (size_t step = 4096; step > 0; step /= 2)
        first += first + step <= TERMS && strcmp(terms[first + step - 1], probe) < 0 ? step : 0;
    while (first + copies < TERMS && strcmp(terms[first + copies], probe) == 0)
        copies++;
    pdx_error err = {0};
    pdx_term_info info;
    pdx_term_iterator iterator;
    pdx_term_iterator_open(&iterator, termdict, fetch, false);
    bool right = pdx_termdict_find(termdict, fetch, bytes_of(probe), &info, &err) &&
                 pdx_term_iterator_seek(&iterator, bytes_of(probe), &err) &&
                 info.list.length == copies &&
                 (first == TERMS ? iterator.term.data == NULL
                                 : iterator.term.data != NULL &&
                                       pdx_term_order(iterator.term, bytes_of(terms[first])) == 0);
    pdx_term_iterator_close(&iterator);
    if (!right)
        cr_assert_fail("'%s' is not found as it should be. %s", probe, err.message);
}

/* Each term, and then the term cut short, or with any byte changed or appended. */
static void check_termdict(const pdx_termdict *termdict, pdx_fetch *fetch, test_random *random)
{
    for (size_t i = 0; i < TERMS; i++) {
        char probe[TERM_BYTES + 1] = "";
        memcpy(probe, terms[i], TERM_BYTES);
        check_probe(termdict, fetch, probe);
        uint32_t at = test_random_below(random, (uint32_t)strlen(probe) + 1);
        probe[at] = (char)test_random_below(random, 256);
        check_probe(termdict, fetch, probe);
        probe[at] = '\0';
        check_probe(termdict, fetch, probe);
    }
}

Test(termdict, finds_and_seeks_as_a_sorted_array_does)
{
    test_random random = {5};
    make_terms(&random);
    const char *input = test_path("d.tsv");
    FILE *out = fopen(input, "w");
    for (size_t i = 0; i < TERMS; i++)
        (void)fprintf(out, "%zu\t%s\n", i, terms[i]);
    cr_assert_eq(fclose(out), 0);
    for (unsigned round = 0; round < 4; round++) {
        pairdex_error error;
        pdx_error err = {0};
        pdx_index index;
        pdx_fetch fetch;
        pairdex_build_options options = {sizeof options, .replace = true, .positions = round == 0,
                                         .block_bytes = round < 2 ? 512 : 16384};
        test_ok(pairdex_build(test_path("i"), &input, 1, &options, NULL, NULL, &error), &error);
        test_ok(pdx_index_open(&index, test_path("i"),
                               PDX_OPEN_ALL | (round % 2 ? PDX_OPEN_SCAN : 0),
                               (pdx_share){1 << 24, 1}, &err) &&
                    pdx_fetch_open_alone(&fetch, options.block_bytes, 1 << 20, &err),
                &err);
        cr_assert_eq(index.termdict_resident, round % 2 == 0);
        check_termdict(&index.segments.at->termdict, &fetch, &random);
        pdx_fetch_close_alone(&fetch);
        pdx_index_close(&index);
    }
}
