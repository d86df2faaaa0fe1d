/* Phrases in long documents of few terms, whose positions fill many exp-Golomb blocks, and in
 * versions of such documents. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pairdex.h"
#include "support/random.h"
#include "support/scratch.h"

enum {
    DOCUMENTS = 300,
    MOST_TOKENS = 2000,
    MOST_PHRASE_TOKENS = 12,
    PHRASES = 300,
    MOST_EDITED = 9
};

static char texts[DOCUMENTS][2 * (MOST_TOKENS + MOST_EDITED) + 1];
static bool deleted[DOCUMENTS];
static pairdex_error error;

/* Terms of one letter, each about half as frequent as the one before. */
static void make_text(test_random *random, size_t tokens, char *text)
{
    for (size_t i = 0; i < tokens; i++) {
        text[2 * i] = (char)('a' + __builtin_ctzll(test_random_next(random) | 1U << 8));
        text[2 * i + 1] = ' ';
    }
    text[2 * tokens] = '\0';
}

/* Replaces a few tokens by a few others. */
static void edit_text(test_random *random, char *text)
{
    char rest[sizeof *texts];
    uint32_t tokens = (uint32_t)strlen(text) / 2, at = test_random_below(random, tokens);
    size_t after = at + test_random_below(random, MOST_EDITED);
    size_t added = tokens < MOST_TOKENS ? 1 + test_random_below(random, MOST_EDITED - 1) : 0;
    (void)snprintf(rest, sizeof rest, "%s", after < tokens ? text + 2 * after : "");
    make_text(random, added, text + 2 * (size_t)at);
    memcpy(text + 2 * (at + added), rest, strlen(rest) + 1);
}

/* One document in `versions` is drawn afresh, and the others are edits of the one before. */
static void make_texts(test_random *random, uint32_t versions)
{
    for (int doc = 0; doc < DOCUMENTS; doc++) {
        if (doc == 0 || test_random_below(random, versions) == 0) {
            make_text(random, 1 + test_random_below(random, MOST_TOKENS >> doc % 7), texts[doc]);
            continue;
        }
        memcpy(texts[doc], texts[doc - 1], sizeof *texts);
        for (uint32_t edits = test_random_below(random, 5); edits > 2; edits--)
            edit_text(random, texts[doc]);
    }
}

static const char *write_texts(int from, int until)
{
    const char *input = test_path("input.tsv");
    FILE *out = fopen(input, "w");
    cr_assert_not_null(out);
    for (int doc = from; doc < until; doc++)
        cr_assert(deleted[doc] || fprintf(out, "%d\t%s\n", doc, texts[doc]) > 0);
    cr_assert_eq(fclose(out), 0);
    return input;
}

static void build(const char *name, int documents, unsigned threads)
{
    const char *input = write_texts(0, documents);
    pairdex_build_options options = {.struct_size = sizeof options, .positions = true};
    pairdex_runtime runtime = {.struct_size = sizeof runtime, .threads = threads};
    test_ok(pairdex_build(test_path(name), &input, 1, &options, &runtime, NULL, &error), &error);
}

static bool mark(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    int doc = 0;
    for (size_t i = 0; i < match->id.size; i++)
        doc = 10 * doc + match->id.data[i] - '0';
    ((bool *)context)[doc] = true;
    return true;
}

/* Whether the text has the phrase's tokens in order, with at most `slop` others between them. */
static bool holds(const char *text, const char *phrase, uint32_t slop)
{
    if (slop == 0)
        return strstr(text, phrase) != NULL;
    for (; (text = strchr(text, *phrase)) != NULL; text++) {
        const char *wanted = phrase;
        uint32_t others = 0;
        for (const char *at = text; *at != '\0' && *wanted != '\0' && others <= slop; at += 2)
            if (*at == *wanted)
                wanted += 2;
            else
                others++;
        if (*wanted == '\0')
            return true;
    }
    return false;
}

/* Every third phrase is ranked, with room for all documents, and every eighth has a ~N. */
static void check_phrases(test_random *random, int phrases)
{
    const pairdex_search_options ranked = {.struct_size = sizeof ranked, .top = DOCUMENTS};
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL && pairdex_verify(test_path("i"), NULL, NULL, NULL, &error), &error);
    for (int i = 0; i < phrases; i++) {
        char text[2 * MOST_PHRASE_TOKENS + 1];
        char query[sizeof text + 16];
        bool found[DOCUMENTS] = {0};
        pairdex_sink sink = {sizeof sink, found, .match = mark};
        make_text(random, 2 + test_random_below(random, MOST_PHRASE_TOKENS - 1), text);
        uint32_t slop = i % 8 == 0 ? 1 + test_random_below(random, 2U << i % 7) : 0;
        (void)snprintf(query, sizeof query, "\"%s\"~%u", text, slop);
        test_ok(pairdex_search_one(index, i % 3 == 0 ? &ranked : NULL, query, &sink, &error),
                &error);
        for (int doc = 0; doc < DOCUMENTS; doc++)
            if (found[doc] != (!deleted[doc] && holds(texts[doc], text, slop)))
                cr_assert_fail("%s is wrong about document %d", query, doc);
    }
    pairdex_close(index);
}

static void check_collection(uint64_t seed, uint32_t versions)
{
    test_random random = {seed};
    make_texts(&random, versions);
    test_remove(test_path("i"));
    build("i", DOCUMENTS, 1);
    check_phrases(&random, PHRASES);
}

Test(phrases, equal_a_scan_of_the_text)
{
    check_collection(1, 1);
    check_collection(2, 8);
    check_collection(3, 100);
}

Test(phrases, so_they_do_without_avx2)
{
    cr_assert_eq(setenv("PAIRDEX_PORTABLE", "1", 1), 0);
    check_collection(4, 1);
    check_collection(5, 12);
}

static void expect_same_file(const char *name, const char *other_name)
{
    size_t size_bytes = 0, other_bytes = 0;
    char *data = test_read(test_path(name), &size_bytes);
    char *other = test_read(test_path(other_name), &other_bytes);
    cr_assert(size_bytes == other_bytes && memcmp(data, other, size_bytes) == 0, "%s", name);
    free(data);
    free(other);
}

Test(phrases, versions_survive_adding_deleting_merging_and_export)
{
    test_random random = {6};
    make_texts(&random, 15);
    build("i", DOCUMENTS - 50, 2);
    const char *input = write_texts(DOCUMENTS - 50, DOCUMENTS);
    test_ok(pairdex_add(test_path("i"), &input, 1, NULL, NULL, NULL, &error), &error);
    const char *gone[] = {"0", "17", "18", "128", "200", "299"};
    for (size_t i = 0; i < sizeof gone / sizeof *gone; i++)
        deleted[strtol(gone[i], NULL, 10)] = true;
    test_ok(
        pairdex_delete(test_path("i"), gone, sizeof gone / sizeof *gone, NULL, NULL, NULL, &error),
        &error);
    check_phrases(&random, PHRASES / 3);
    test_ok(pairdex_merge(test_path("i"), NULL, 0, NULL, NULL, NULL, &error), &error);
    check_phrases(&random, PHRASES / 3);

    /* A manifest holds a hash of its segment. */
    build("one", DOCUMENTS, 1);
    build("three", DOCUMENTS, 3);
    expect_same_file("one/manifest", "three/manifest");
    test_ok(pairdex_export(test_path("i"), test_path("i.ciff"), "ciff", NULL, &error) &&
                pairdex_export(test_path("one"), test_path("one.ciff"), "ciff", NULL, &error),
            &error);
    expect_same_file("i.ciff", "one.ciff");
}
