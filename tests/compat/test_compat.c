/* Every release must open the indexes under v1/ and v2/, which tools/make-fixtures.sh once wrote.
 * The answers were worked out from that script's rules, not taken from the program. */
#include <stdio.h>
#include <stdlib.h>

#include "index/segment/manifest.h"
#include "pairdex.h"
#include "support/scratch.h"
#include <glob.h>
#include <sys/stat.h>

static const char *const fixtures[] = {
    TEST_SOURCE_DIR "/compat/v1/repair",
    TEST_SOURCE_DIR "/compat/v1/repair-fixed",
    TEST_SOURCE_DIR "/compat/v1/vbyte",
    TEST_SOURCE_DIR "/compat/v1/rice",
};

static pairdex_error error;

/* Ids are "d" and a number. */
typedef struct answer {
    unsigned long hits, id_sum, first_ids[4];
    double first_score;
} answer;

static bool collect(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    answer *got = context;
    char id[16];
    (void)snprintf(id, sizeof id, "%.*s", (int)match->id.size, match->id.data);
    unsigned long number = strtoul(id + 1, NULL, 10);
    if (got->hits == 0)
        got->first_score = match->score;
    if (got->hits < 4)
        got->first_ids[got->hits] = number;
    got->hits++;
    got->id_sum += number;
    return true;
}

static answer ask(pairdex_index *index, const char *text, uint32_t top)
{
    answer got = {0};
    pairdex_search_options options = {.struct_size = sizeof options, .top = top};
    pairdex_sink sink = {.struct_size = sizeof sink, .context = &got, .match = collect};
    test_ok(pairdex_search_one(index, &options, text, &sink, &error), &error);
    return got;
}

static void check_answers(const char *path)
{
    static const struct {
        const char *text;
        unsigned long hits, id_sum;
    } cases[] = {
        {"all", 2086, 2190300},
        {"even cubic", 322, 339698},
        {"cubic -even", 325, 338547},
        {"rare OR echo", 165, 173598},
        {"w9*", 168, 178566},
        {"rare", 5, 6015},
        {"STRASSE", 1, 77},
        {"\"red fox\"", 196, 205800},
        {"\"fox red echo\"", 16, 16640},
        {"\"echo echo echo echo\"", 65, 68237},
    };
    static const unsigned long best[] = {1846, 585, 401, 1203};
    test_ok(pairdex_verify(path, NULL, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(path, NULL, NULL, &error);
    test_ok(index != NULL, &error);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        answer got = ask(index, cases[i].text, 0);
        cr_assert(got.hits == cases[i].hits && got.id_sum == cases[i].id_sum,
                  "%s: %s gave %lu hits that sum to %lu", path, cases[i].text, got.hits,
                  got.id_sum);
    }
    answer got = ask(index, "echo rare w3", 4);
    cr_assert_arr_eq(got.first_ids, best, sizeof best, "%s", path);
    cr_assert_float_eq(got.first_score, 3.70648, 1e-4, "%s: %f", path, got.first_score);
    pairdex_close(index);
}

Test(compat, version_1_answers_as_it_did)
{
    for (size_t i = 0; i < sizeof fixtures / sizeof *fixtures; i++)
        check_answers(fixtures[i]);
}

Test(compat, version_2_answers_alike)
{
    for (size_t i = 0; i < sizeof fixtures / sizeof *fixtures; i++) {
        char path[1024];
        (void)snprintf(path, sizeof path, TEST_SOURCE_DIR "/compat/v2%s",
                       strrchr(fixtures[i], '/'));
        check_answers(path);
    }
}

Test(compat, version_1_merges_into_the_current_format)
{
    pairdex_build_options options = {.struct_size = sizeof options, .replace = true};
    for (size_t i = 0; i < sizeof fixtures / sizeof *fixtures; i++) {
        test_ok(pairdex_merge(test_path("new"), &fixtures[i], 1, &options, NULL, NULL, &error),
                &error);
        check_answers(test_path("new"));
    }
}

Test(compat, version_1_keeps_its_stemmer_and_stop_words)
{
    pairdex_index *index = pairdex_open(TEST_SOURCE_DIR "/compat/v1/rice", NULL, NULL, &error);
    test_ok(index != NULL, &error);
    cr_assert_eq(ask(index, "the rarely", 0).id_sum, 6015);
    pairdex_close(index);
}

/* Copies a fixture to "copy", so that it can be changed. */
static const char *copy_of(const char *fixture)
{
    char name[1024];
    glob_t files;
    test_remove(test_path("copy"));
    (void)snprintf(name, sizeof name, "%s/*", fixture);
    cr_assert(mkdir(test_path("copy"), 0777) == 0 && glob(name, 0, NULL, &files) == 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        size_t size_bytes = 0;
        char *data = test_read(files.gl_pathv[i], &size_bytes);
        (void)snprintf(name, sizeof name, "copy%s", strrchr(files.gl_pathv[i], '/'));
        test_write(name, data, size_bytes);
        free(data);
    }
    globfree(&files);
    return test_path("copy");
}

/* `segments` has a digit for the version of each. */
static void expect_versions(const char *path, uint32_t version, const char *segments, bool distinct)
{
    pdx_manifest manifest;
    pdx_error err = {0};
    test_ok(pdx_manifest_read(&manifest, path, &err), &err);
    cr_assert_eq(manifest.format_version, version);
    cr_assert_eq(manifest.distinct_ids, distinct);
    cr_assert_eq(manifest.segment_count, strlen(segments));
    for (size_t i = 0; i < manifest.segment_count; i++)
        cr_assert_eq(manifest.segments[i].head.format_version, (uint64_t)(segments[i] - '0'));
    pdx_manifest_free(&manifest);
}

/* The documents with "rare" are 401, 802, 1203, 1604 and 2005; 10 is one of those with "red fox".
 */
static void check_changed_answers(const char *path)
{
    test_ok(pairdex_verify(path, NULL, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(path, NULL, NULL, &error);
    test_ok(index != NULL, &error);
    cr_assert_eq(ask(index, "rare", 0).id_sum, 6015 - 802 + 3000, "%s", path);
    cr_assert_eq(ask(index, "rare", 10).id_sum, 6015 - 802 + 3000, "%s", path);
    cr_assert_eq(ask(index, "rare", 1).first_ids[0], 3000, "%s", path);
    cr_assert_eq(ask(index, "\"red fox\"", 0).id_sum, 205800 - 10 + 3000, "%s", path);
    cr_assert_eq(ask(index, "all", 0).id_sum, 2190300 - 802, "%s", path);
    pairdex_close(index);
}

Test(compat, version_1_takes_additions_deletions_and_a_merge)
{
    static const char added[] = "d3000\trare rare rare red fox\nd10\tall fox red\n";
    for (size_t i = 0; i < sizeof fixtures / sizeof *fixtures; i++) {
        const char *path = copy_of(fixtures[i]), *gone = "d802";
        const char *input = test_write("added.tsv", added, sizeof added - 1);
        expect_versions(path, 1, "11", false);
        test_ok(pairdex_delete(path, &gone, 1, NULL, NULL, NULL, &error), &error);
        expect_versions(path, 2, "11", false);
        test_ok(pairdex_add(path, &input, 1, NULL, NULL, NULL, &error), &error);
        expect_versions(path, 2, "112", false);
        check_changed_answers(path);
        test_ok(pairdex_merge(path, NULL, 0, NULL, NULL, NULL, &error), &error);
        expect_versions(path, 2, "2", true);
        check_changed_answers(path);
    }
}

Test(compat, version_1_segments_are_joined_as_they_are)
{
    const char *path = copy_of(fixtures[0]);
    test_ok(pairdex_join(test_path("joined"), &path, 1, NULL, NULL, NULL, &error), &error);
    expect_versions(test_path("joined"), 2, "11", true);
    check_answers(test_path("joined"));
}
