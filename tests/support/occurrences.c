/* Checks a stream of postings against a sorted array of occurrences, and makes random text. */
#include "support/occurrences.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "support/scratch.h"

/* Criterion's assertions are too slow to run for every posting. */
#define require(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            cr_assert_fail("%s", #condition);                                                      \
    } while (0)

enum { MOST_READ = 300 };

typedef struct occurrence {
    uint32_t offset, size, doc, position;
} occurrence;

void test_occurrences_add(test_occurrences *all, pdx_bytes term, uint32_t doc, uint32_t position)
{
    static pdx_error err;
    occurrence item = {(uint32_t)all->terms.size, (uint32_t)term.size, doc, position};
    require(pdx_buffer_append(&all->terms, term.data, term.size, &err) &&
            pdx_buffer_append(&all->items, &item, sizeof item, &err));
}

uint32_t test_occurrences_add_text(test_occurrences *all, const pdx_analyzer *analyzer,
                                   pdx_bytes text, uint32_t doc, uint32_t *position)
{
    pdx_error err = {0};
    pdx_tokenizer *tokenizer = pdx_tokenizer_create(analyzer, &err);
    require(tokenizer != NULL);
    pdx_tokenizer_start(tokenizer, text, true);
    uint32_t length = 0;
    uint32_t first = *position;
    for (pdx_token token; pdx_tokenizer_next(tokenizer, &token, &err) && token.term.data != NULL;) {
        if (!token.stop)
            test_occurrences_add(all, token.term, doc, first + token.position);
        length += !token.stop;
        *position = first + token.position + 1;
    }
    pdx_tokenizer_free(tokenizer);
    return length;
}

static pdx_bytes term_of(const test_occurrences *all, const occurrence *item)
{
    return (pdx_bytes){all->terms.data + item->offset, item->size};
}

static int order(const void *left, const void *right, void *all)
{
    const occurrence *a = left;
    const occurrence *b = right;
    int by_term = pdx_term_order(term_of(all, a), term_of(all, b));
    if (by_term != 0)
        return by_term;
    if (a->doc != b->doc)
        return a->doc < b->doc ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

typedef struct check {
    pdx_postings *stream;
    pdx_index_options index_options;
    test_random *random;
    const occurrence *at, *term_end;
    pdx_error err;
} check;

static size_t read_size(check *run)
{
    return 1 + test_random_below(run->random, test_random_below(run->random, 2) ? 3 : MOST_READ);
}

static void check_positions(check *run, const occurrence *from)
{
    uint32_t positions[MOST_READ];
    while (from < run->at) {
        size_t count = read_size(run);
        count = PDX_MIN(count, (size_t)(run->at - from));
        require(run->stream->read_positions(run->stream, positions, count, &run->err));
        for (size_t i = 0; i < count; i++)
            require(positions[i] == from++->position);
    }
}

static void check_posting(check *run, uint32_t doc, const uint32_t *freq)
{
    const occurrence *first = run->at;
    while (run->at < run->term_end && run->at->doc == doc)
        run->at++;
    require(run->at > first);
    require(run->index_options == PDX_INDEX_DOCS || *freq == run->at - first);
}

static void check_list(check *run)
{
    uint32_t docs[MOST_READ];
    uint32_t freqs[MOST_READ];
    for (size_t count = 1; count > 0;) {
        const occurrence *from = run->at;
        size_t capacity = read_size(run);
        require(run->stream->read(run->stream, docs, freqs, capacity, &count, &run->err));
        require(count <= capacity);
        for (size_t i = 0; i < count; i++)
            check_posting(run, docs[i], &freqs[i]);
        if (run->index_options == PDX_INDEX_POSITIONS)
            check_positions(run, from);
    }
    require(run->at == run->term_end);
}

void test_occurrences_check(test_occurrences *all, pdx_postings *stream,
                            pdx_index_options index_options, test_random *random)
{
    occurrence *items = (occurrence *)(void *)all->items.data;
    size_t count = all->items.size / sizeof *items;
    if (count > 0)
        qsort_r(items, count, sizeof *items, order, all);
    check run = {stream, index_options, random, items, items, {0}};
    pdx_bytes term = {0};
    for (size_t next = 0; next < count;) {
        require(stream->next_term(stream, &term, &run.err) && term.data != NULL);
        while (next < count && pdx_term_order(term_of(all, &items[next]), term) == 0)
            next++;
        run.term_end = items + next;
        require(run.at < run.term_end);
        check_list(&run);
    }
    test_ok(stream->next_term(stream, &term, &run.err), &run.err);
    cr_assert_null(term.data);
}

void test_occurrences_free(test_occurrences *all)
{
    pdx_buffer_free(&all->terms);
    pdx_buffer_free(&all->items);
}

void test_repeat(pdx_buffer *out, const char *text, size_t count)
{
    static pdx_error err;
    require(pdx_buffer_reserve(out, 0, &err));
    for (size_t size = strlen(text); count > 0; count--)
        require(pdx_buffer_append(out, text, size, &err));
}

static void put_foreign(test_random *random, pdx_buffer *out)
{
    static const char *const pieces[] = {
        "é",      "É",      "e",      "ß",      "ẞ",      "İ",      "Σ",      "ς",      "ᾳ",
        "Ж",      "ж",      "ﬁ",      "Ａ",     "²",      "½",      "™",      "㌀",     "ﷺ",
        "´",      "≠",      "=",      "工",     "具",     "⼯",     "か",     "ｶ",      "ﾞ",
        "。",     "—",      "😀",      "𠮷",     "가",     "ㅏ",     "ำ",      "क",      "\u0958",
        "\u0301", "\u0323", "\u0338", "\u0345", "\u093C", "\u3099", "\uFE0F", "\u00A0", "\u00AD",
        "\u1100", "\u1161", "\u11A8", "\u212B", "\u0B47", "\u0B3E", "\u0F73", "A",      "7",
        "ก",      "ข้",      "๓",      "ក្",      "က",      "울",     "ㅋ",     "\u200B", "\u200D",
        "\u0307", "I"};
    for (uint32_t count = 1 + test_random_below(random, 5); count > 0; count--)
        test_repeat(out, pieces[test_random_below(random, PDX_COUNT_OF(pieces))], 1);
}

static void put_ascii(test_random *random, pdx_buffer *out)
{
    static const char *const common[] = {"the", "The", "of", "a", "run", "runs", "RUNNING", "Z9"};
    static const char *const controls[] = {"\x1F",
                                           "\x1F",
                                           "\x1F \x1F",
                                           "\x1B[0m",
                                           "\x1B[01;31m\x1B[K",
                                           "\x1B(B",
                                           "\x1B[2J",
                                           "\x1B[1; ",
                                           "\x1B]8;;file:///a/b\a",
                                           "\x1B]8;;\x1B\\"};
    if (test_random_below(random, 40) == 0)
        test_repeat(out, controls[test_random_below(random, PDX_COUNT_OF(controls))], 1);
    uint32_t choice = test_random_below(random, 400);
    if (choice < 150) {
        test_repeat(out, common[choice % PDX_COUNT_OF(common)], 1);
        return;
    }
    if (choice >= 360)
        test_repeat(out, choice % 2 ? "w" : "W",
                    test_random_below(random, choice == 399   ? 1500
                                              : choice == 398 ? 260
                                                              : 20));
    char word[16];
    uint32_t number = test_random_below(random, 2U << test_random_below(random, 20));
    (void)snprintf(word, sizeof word, choice % 2 ? "%x" : "%X", number);
    test_repeat(out, word, 1);
}

void test_random_text(test_random *random, size_t size_bytes, uint32_t foreign_percent,
                      pdx_buffer *out)
{
    static const char *const gaps[] = {" ", " ", ", ", "", "_", "@[", "`{", "/:", "   "};
    test_repeat(out, "", 0);
    for (size_t until = out->size + size_bytes; out->size < until;) {
        (test_random_below(random, 100) < foreign_percent ? put_foreign : put_ascii)(random, out);
        test_repeat(out, gaps[test_random_below(random, PDX_COUNT_OF(gaps))], 1);
    }
}
