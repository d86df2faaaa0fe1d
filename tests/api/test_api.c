/* The public interface, used as a client would: through pairdex.h alone. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "pairdex.h"
#include "support/scratch.h"

static pairdex_error error;

/* What the callbacks saw, such as "a b =2 ". */
typedef struct transcript {
    char text[512];
    int matches_left; /* before cancelling; negative for no limit */
} transcript;

static void note(transcript *seen, pairdex_text text)
{
    size_t used = strlen(seen->text);
    (void)snprintf(seen->text + used, sizeof seen->text - used, "%.*s ", (int)text.size, text.data);
}

static bool note_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    transcript *seen = context;
    note(seen, match->id);
    return --seen->matches_left != 0;
}

static bool note_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    char text[64];
    int size = snprintf(text, sizeof text, "%.*s=%d", (int)query->id.size, query->id.data,
                        (int)result->hits);
    note(context, (pairdex_text){text, (size_t)size});
    return true;
}

static pairdex_sink sink_to(transcript *seen)
{
    return (pairdex_sink){.struct_size = sizeof(pairdex_sink),
                          .context = seen,
                          .match = note_match,
                          .done = note_done};
}

static const char *answer(pairdex_index *index, const pairdex_search_options *options,
                          const char *text)
{
    static transcript seen;
    seen = (transcript){.matches_left = -1};
    pairdex_sink sink = sink_to(&seen);
    test_ok(pairdex_search_one(index, options, text, &sink, &error), &error);
    return seen.text;
}

static const char *input_of(const char *text)
{
    return test_write("input.tsv", text, strlen(text));
}

static void build(const char *name, const char *text)
{
    const char *input = input_of(text);
    test_ok(pairdex_build(test_path(name), &input, 1, NULL, NULL, NULL, &error), &error);
}

static pairdex_index *open_index(const char *name)
{
    pairdex_index *index = pairdex_open(test_path(name), NULL, NULL, &error);
    test_ok(index != NULL, &error);
    return index;
}

Test(api, works_with_every_option_null)
{
    build("i", "a\tred fox\nb\tred hen\n");
    pairdex_index *index = open_index("i");
    cr_assert_str_eq(answer(index, NULL, "red"), "a b 1=2 ");
    cr_assert_str_eq(answer(index, NULL, "red -fox"), "b 1=1 ");
    pairdex_close(index);
    pairdex_close(NULL);
    cr_assert(pairdex_verify(test_path("i"), NULL, NULL, NULL, NULL));
    cr_assert_null(pairdex_open(test_path("missing"), NULL, NULL, NULL));
    cr_assert_str_eq(pairdex_version(), "1.1.0");
}

Test(api, each_call_overwrites_the_error)
{
    const char *missing = test_path("missing");
    cr_assert_not(pairdex_build(test_path("i"), &missing, 1, NULL, NULL, NULL, &error));
    cr_assert_eq(error.code, PAIRDEX_ERROR_IO);
    cr_assert_eq(error.system_errno, ENOENT);
    cr_assert_not_null(strstr(error.message, missing));
    build("i", "a\tred\n");
    cr_assert(error.code == PAIRDEX_OK && error.message[0] == '\0');
}

Test(api, structures_may_be_older_or_newer_than_the_library)
{
    const char *input = input_of("a\tred\n"), *path = test_path("i");
    pairdex_build_options older = {.struct_size = offsetof(pairdex_build_options, codec),
                                   .replace = true,
                                   .codec = "beyond the end"};
    pairdex_report report = {.struct_size = offsetof(pairdex_report, terms), .terms = 77};
    test_ok(pairdex_build(path, &input, 1, &older, NULL, &report, &error), &error);
    cr_assert(report.documents == 1 && report.terms == 77);
    cr_assert_eq(report.struct_size, offsetof(pairdex_report, terms));

    struct {
        pairdex_build_options known;
        uint64_t added_later;
    } newer = {{.struct_size = sizeof newer, .replace = true}, 0};
    test_ok(pairdex_build(path, &input, 1, &newer.known, NULL, NULL, &error), &error);
    newer.added_later = 1;
    cr_assert_not(pairdex_build(path, &input, 1, &newer.known, NULL, NULL, &error));
    cr_assert_eq(error.code, PAIRDEX_ERROR_USAGE);
    older.struct_size = 0;
    cr_assert_not(pairdex_build(path, &input, 1, &older, NULL, NULL, &error));
    cr_assert_eq(error.code, PAIRDEX_ERROR_USAGE);
}

static bool count_down(void *context, const char *phase, uint64_t done_bytes, uint64_t total_bytes)
{
    (void)done_bytes;
    (void)total_bytes;
    return phase[0] != '\0' && --*(int *)context > 0;
}

Test(api, a_build_can_be_cancelled_at_every_progress_call)
{
    const char *input = input_of("a\tred fox\nb\tred hen\n"), *path = test_path("i");
    int calls = 1, left = 1;
    pairdex_runtime runtime = {
        .struct_size = sizeof runtime, .threads = 1, .context = &left, .progress = count_down};
    for (; !pairdex_build(path, &input, 1, NULL, &runtime, NULL, &error); left = ++calls) {
        cr_assert_eq(error.code, PAIRDEX_ERROR_CANCELLED, "%s", error.message);
        cr_assert_neq(access(path, F_OK), 0);
    }
    cr_assert_gt(calls, 1);
}

Test(api, a_cancelled_search_leaves_the_index_usable)
{
    build("i", "a\tred\nb\tred\nc\tred\n");
    pairdex_index *index = open_index("i");
    transcript seen = {.matches_left = 2};
    pairdex_sink sink = sink_to(&seen);
    cr_assert_not(pairdex_search_one(index, NULL, "red", &sink, &error));
    cr_assert_eq(error.code, PAIRDEX_ERROR_CANCELLED);
    cr_assert_str_eq(seen.text, "a b ");
    cr_assert_str_eq(answer(index, NULL, "red"), "a b c 1=3 ");
    pairdex_close(index);
}

static bool fail_to_read(void *context, pairdex_query *query, pairdex_error *failure)
{
    (void)context;
    (void)query;
    *failure = (pairdex_error){PAIRDEX_ERROR_INPUT, 0, "the caller's own words"};
    return false;
}

Test(api, a_batch_comes_from_a_file_or_from_the_caller)
{
    build("i", "a\tred fox\nb\tred hen\n");
    pairdex_index *index = open_index("i");
    pairdex_query_file *file =
        pairdex_query_file_open(test_write("q", "x:hen\ny:owl\nred", 15), NULL, NULL, &error);
    test_ok(file != NULL, &error);
    transcript seen = {0};
    pairdex_sink sink = sink_to(&seen);
    sink.match = NULL;
    pairdex_search_report report = {.struct_size = sizeof report};
    test_ok(pairdex_search(index, NULL, pairdex_query_file_source(file), &sink, &report, &error),
            &error);
    cr_assert_str_eq(seen.text, "x=1 y=0 3=2 ");
    cr_assert(report.queries == 3 && report.resident_bytes > 0);
    pairdex_query_file_close(file);

    pairdex_source source = {.struct_size = sizeof source, .next = fail_to_read};
    cr_assert_not(pairdex_search(index, NULL, &source, &sink, NULL, &error));
    cr_assert_eq(error.code, PAIRDEX_ERROR_INPUT);
    cr_assert_str_eq(error.message, "the caller's own words");
    pairdex_close(index);
}

Test(api, an_open_index_is_a_snapshot)
{
    build("i", "a\tred\nb\tred\n");
    pairdex_index *before = open_index("i");
    const char *path = test_path("i"), *input = input_of("c\tred\n"), *ids[] = {"a", "z"};
    pairdex_report report = {.struct_size = sizeof report};
    test_ok(pairdex_add(path, &input, 1, NULL, NULL, NULL, &error), &error);
    test_ok(pairdex_delete(path, ids, 2, NULL, NULL, &report, &error), &error);
    cr_assert(report.deleted == 1 && report.unknown_ids == 1 && report.documents == 2);
    test_ok(pairdex_merge(path, NULL, 0, NULL, NULL, NULL, &error), &error);
    pairdex_index *after = open_index("i");
    cr_assert_str_eq(answer(before, NULL, "red"), "a b 1=2 ");
    cr_assert_str_eq(answer(after, NULL, "red"), "b c 1=2 ");
    pairdex_close(before);
    pairdex_close(after);
}

Test(api, joined_indexes_outlive_their_parts_and_can_be_searched_in_parts)
{
    build("x", "a\tred\n");
    build("y", "b\tred\nc\tred\n");
    const char *parts[] = {test_path("x"), test_path("y")};
    test_ok(pairdex_check_target(test_path("i"), NULL, &error), &error);
    test_ok(pairdex_join(test_path("i"), parts, 2, NULL, NULL, NULL, &error), &error);
    cr_assert_not(pairdex_check_target(test_path("i"), NULL, &error));
    for (int i = 0; i < 3; i++)
        test_ok(pairdex_remove(parts[i % 2], &error), &error);
    cr_assert_neq(access(parts[0], F_OK), 0);
    cr_assert_not(pairdex_remove(test_dir(), &error));

    pairdex_index *index = open_index("i");
    pairdex_search_options options = {.struct_size = sizeof options, .parts = 2};
    cr_assert_str_eq(answer(index, &options, "red"), "a 1=1 ");
    options.part = 1;
    cr_assert_str_eq(answer(index, &options, "red"), "b c 1=2 ");
    pairdex_close(index);
}

static bool note_term(void *context, const pairdex_term *term)
{
    note(context, term->text);
    return true;
}

static void note_count(void *context, const pairdex_stat *stat)
{
    if (strcmp(stat->name, "postings") == 0 && stat->kind == PAIRDEX_VALUE_COUNT)
        *(uint64_t *)context = stat->count;
}

Test(api, lists_terms_and_stats)
{
    build("i", "a\tred fox\nb\tred hen fowl\n");
    pairdex_index *index = open_index("i");
    transcript seen = {0};
    uint64_t postings = 0;
    test_ok(pairdex_terms(index, "fo", note_term, &seen, &error), &error);
    test_ok(pairdex_terms(index, NULL, note_term, &seen, &error), &error);
    cr_assert_str_eq(seen.text, "fowl fox fowl fox hen red ");
    pairdex_stats(index, note_count, &postings);
    cr_assert_eq(postings, 5);
    pairdex_close(index);
}
