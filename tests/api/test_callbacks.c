/* What a callback may rely on: a thread's own stack, and the freedom to call the library. */
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "pairdex.h"
#include "support/scratch.h"

enum { DOCUMENTS = 30000, QUERIES = 40 };

static pairdex_error error;

typedef struct witness {
    unsigned asked;                  /* the queries that the source has given */
    unsigned calls, strange;         /* all callbacks, and those on a stack that is no thread's */
    unsigned matches, done, notices; /* the calls of three of them */
    pairdex_index *index;            /* for the callbacks that search */
} witness;

static void check_stack(witness *seen)
{
    pthread_attr_t attributes;
    void *base = NULL;
    size_t size_bytes = 0;
    if (seen->calls++ % 512 != 0 && seen->matches > 0 && seen->matches % DOCUMENTS != 0)
        return; /* looking up a stack is slow */
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        (void)pthread_attr_getstack(&attributes, &base, &size_bytes);
        (void)pthread_attr_destroy(&attributes);
    }
    seen->strange += (uintptr_t)__builtin_frame_address(0) - (uintptr_t)base >= size_bytes;
}

/* Query 3 is past a limit, and query 5 has a phrase for which the index has no positions. */
static bool next_query(void *context, pairdex_query *query, pairdex_error *failure)
{
    static char id[8], nested[200];
    (void)failure;
    witness *seen = context;
    check_stack(seen);
    if (seen->asked == QUERIES)
        return true;
    (void)snprintf(id, sizeof id, "%u", ++seen->asked);
    memset(nested, '(', 99);
    memset(nested + 99, ')', 99);
    const char *text = seen->asked == 3 ? nested : seen->asked == 5 ? "\"red fox\"" : "red";
    *query = (pairdex_query){.id = {id, strlen(id)}, .text = {text, strlen(text)}};
    return true;
}

static bool is_ready(void *context)
{
    check_stack(context);
    return ((witness *)context)->asked % 16 != 0;
}

static bool on_idle(void *context)
{
    check_stack(context);
    return true;
}

static bool on_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    (void)match;
    ((witness *)context)->matches++;
    return on_idle(context);
}

static bool on_step(void *context, const pairdex_query *query, const pairdex_step *step)
{
    (void)query;
    (void)step;
    return on_idle(context);
}

static bool on_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    (void)result;
    ((witness *)context)->done++;
    return on_idle(context);
}

static void on_notice(void *context, const char *message)
{
    ((witness *)context)->notices += strstr(message, "query 3: ") != NULL;
    check_stack(context);
}

static const char *write_input(void)
{
    const char *path = test_path("input.tsv");
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    for (int i = 0; i < DOCUMENTS; i++)
        (void)fprintf(file, "d%d\tred fox\n", i);
    cr_assert_eq(fclose(file), 0);
    return path;
}

static pairdex_index *build_and_open(const pairdex_runtime *runtime)
{
    const char *input = write_input();
    test_ok(pairdex_build(test_path("i"), &input, 1, NULL, NULL, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, runtime, &error);
    test_ok(index != NULL, &error);
    return index;
}

Test(callbacks, run_on_a_threads_own_stack_and_outlast_a_refused_query)
{
    witness seen = {0};
    pairdex_runtime runtime = {sizeof runtime, 32 << 20, 2, .context = &seen, .notice = on_notice};
    pairdex_index *index = build_and_open(&runtime);
    pairdex_source source = {sizeof source, &seen, next_query, is_ready};
    pairdex_sink sink = {sizeof sink, &seen, on_match, on_step, on_done, .idle = on_idle};
    pairdex_search_report report = {.struct_size = sizeof report};
    cr_assert_not(pairdex_search(index, NULL, &source, &sink, &report, &error));
    cr_assert_eq(error.code, PAIRDEX_ERROR_LIMIT);
    cr_assert_not_null(strstr(error.message, "query 3: "));
    cr_assert(seen.done == QUERIES - 1 && report.queries == QUERIES - 1 && seen.notices == 1);
    cr_assert_eq(seen.matches, (QUERIES - 1) * DOCUMENTS);
    cr_assert_eq(seen.strange, 0);
    pairdex_close(index);
}

static bool count_progress(void *context, const char *phase, uint64_t done, uint64_t total)
{
    (void)phase;
    (void)done;
    (void)total;
    ((witness *)context)->calls++;
    return true;
}

static bool verify_meanwhile(void *context, const char *phase, uint64_t done, uint64_t total)
{
    (void)phase;
    (void)done;
    (void)total;
    pairdex_runtime runtime = {sizeof runtime, .context = context, .progress = count_progress};
    return ((witness *)context)->calls > 0 ||
           pairdex_verify(test_path("i"), &runtime, NULL, NULL, NULL);
}

static bool search_meanwhile(void *context, const pairdex_query *query,
                             const pairdex_result *result)
{
    (void)query;
    (void)result;
    pairdex_sink sink = {sizeof sink, context, .match = on_match, .done = on_done};
    return pairdex_search_one(((witness *)context)->index, NULL, "fox || red", &sink, NULL);
}

Test(callbacks, may_call_the_library, .timeout = 60)
{
    witness seen = {0};
    pairdex_runtime runtime = {sizeof runtime, .context = &seen, .progress = verify_meanwhile,
                               .notice = on_notice};
    seen.index = build_and_open(&runtime);
    const char *input = test_path("input.tsv");
    test_ok(pairdex_build(test_path("j"), &input, 1, NULL, &runtime, NULL, &error), &error);
    cr_assert_gt(seen.calls, 0);
    pairdex_sink sink = {sizeof sink, &seen, .done = search_meanwhile};
    for (int i = 0; i < 2; i++)
        test_ok(pairdex_search_one(seen.index, NULL, "red", &sink, &error), &error);
    cr_assert(seen.done == 2 && seen.matches == 2 * DOCUMENTS);
    pairdex_close(seen.index);
}
