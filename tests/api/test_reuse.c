/* What an open index keeps from one search to the next. */
#include <glob.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pairdex.h"
#include "support/scratch.h"

static pairdex_error error;

static bool keep_result(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    *(pairdex_result *)context = *result;
    return true;
}

static bool take_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)context;
    (void)query;
    return match->id.size == 1;
}

static pairdex_result search(pairdex_index *index, pairdex_search_options options)
{
    pairdex_result result = {0};
    pairdex_sink sink = {sizeof sink, &result, take_match, .done = keep_result};
    options.struct_size = sizeof options;
    (void)pairdex_search_one(index, &options, "red", &sink, &error);
    return result;
}

static pairdex_index *open_small_index(void)
{
    static const char text[] = "a\tred fox\nb\tred hen\n";
    const char *input = test_write("input.tsv", text, strlen(text));
    pairdex_build_options options = {.struct_size = sizeof options, .freqs = true};
    test_ok(pairdex_build(test_path("i"), &input, 1, &options, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, NULL, &error);
    test_ok(index != NULL, &error);
    return index;
}

Test(reuse, later_searches_find_the_cache_warm_unless_they_ask_for_none)
{
    pairdex_index *index = open_small_index();
    pairdex_result first = search(index, (pairdex_search_options){.top = 5});
    cr_assert(first.hits == 2 && first.reads > 0);
    const pairdex_search_options warm[] = {{.top = 5}, {.io = "pread"}, {.depth = 3}, {.top = 5}};
    for (size_t i = 0; i < sizeof warm / sizeof *warm; i++) {
        pairdex_result again = search(index, warm[i]);
        cr_assert(again.hits == 2 && again.reads == 0 && again.blocks > 0);
    }
    for (int i = 0; i < 2; i++) {
        pairdex_result cold =
            search(index, (pairdex_search_options){.top = 5, .cache_given = true});
        cr_assert(cold.reads > 0 && cold.blocks == first.blocks);
    }
    pairdex_close(index);
}

Test(reuse, a_forked_child_and_its_parent_both_go_on_searching, .timeout = 60)
{
    const pairdex_search_options cold = {.cache_given = true};
    pairdex_index *index = open_small_index();
    cr_assert_eq(search(index, cold).hits, 2);
    pid_t child = fork();
    bool right = child >= 0;
    for (int i = 0; right && i < 200; i++)
        right = search(index, cold).hits == 2;
    if (child == 0)
        _exit(!right);
    int status = 1;
    cr_assert(waitpid(child, &status, 0) == child && status == 0 && right);
    pairdex_close(index);
}

static bool next_of_many(void *context, pairdex_query *query, pairdex_error *failure)
{
    (void)failure;
    if ((*(unsigned *)context)++ % 101 < 100)
        *query = (pairdex_query){.id = {"q", 1}, .text = {"red", 3}};
    return true;
}

static bool run_batch(pairdex_index *index)
{
    unsigned given = 0;
    pairdex_source source = {sizeof source, &given, next_of_many, NULL};
    pairdex_search_report report = {.struct_size = sizeof report};
    return pairdex_search(index, NULL, &source, NULL, &report, &error) && report.queries == 100;
}

static size_t threads_of_process(void)
{
    glob_t found;
    cr_assert_eq(glob("/proc/self/task/*", 0, NULL, &found), 0);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

Test(reuse, threads_wait_for_the_next_batch_but_a_forked_child_does_without_them, .timeout = 60)
{
    pairdex_close(open_small_index());
    pairdex_runtime runtime = {sizeof runtime, .threads = 3};
    pairdex_open_options options = {sizeof options, .buffered = true};
    pairdex_index *index = pairdex_open(test_path("i"), &options, &runtime, &error);
    size_t before = threads_of_process();
    for (int i = 0; i < 3; i++) {
        test_ok(run_batch(index), &error);
        cr_assert_geq(threads_of_process(), before + 2);
    }
    pid_t child = fork();
    if (child == 0) {
        bool right = run_batch(index);
        pairdex_close(index);
        _exit(!right);
    }
    int status = 1;
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
    pairdex_close(index);
}

Test(reuse, a_reader_learns_of_a_newer_commit_and_moves_to_it)
{
    pairdex_index *index = open_small_index();
    bool newer = true;
    cr_assert(pairdex_has_newer(index, &newer, &error) && !newer);
    const char *id = "a";
    test_ok(pairdex_delete(test_path("i"), &id, 1, NULL, NULL, NULL, &error), &error);
    cr_assert(pairdex_has_newer(index, &newer, &error) && newer);
    pairdex_index *latest = pairdex_reopen(index, &error);
    test_ok(latest != NULL, &error);
    cr_assert(pairdex_has_newer(latest, &newer, &error) && !newer);
    cr_assert_eq(search(index, (pairdex_search_options){0}).hits, 2);
    pairdex_close(index);
    cr_assert_eq(search(latest, (pairdex_search_options){0}).hits, 1);
    test_ok(pairdex_remove(test_path("i"), &error), &error);
    cr_assert_not(pairdex_has_newer(latest, &newer, &error));
    pairdex_close(latest);
}
