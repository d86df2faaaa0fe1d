/* Gathers what a search gives its sink. */
#include "support/asking.h"

#include <stdio.h>
#include <string.h>

pairdex_index *test_index_file(const char *path, pairdex_build_options options)
{
    pairdex_error error;
    pairdex_runtime runtime = {.struct_size = sizeof runtime, .memory_bytes = 32 << 20};
    options.struct_size = sizeof options;
    options.replace = true;
    test_ok(pairdex_build(test_path("i"), &path, 1, &options, &runtime, NULL, &error), &error);
    pairdex_index *index = pairdex_open(test_path("i"), NULL, &runtime, &error);
    test_ok(index != NULL, &error);
    return index;
}

pairdex_index *test_index_text(const char *name, const char *text, pairdex_build_options options)
{
    return test_index_file(test_write(name, text, strlen(text)), options);
}

static void append(char *to, size_t capacity, pairdex_text text, const char *after)
{
    size_t used = strlen(to);
    (void)snprintf(to + used, capacity - used, "%.*s%s", (int)text.size, text.data, after);
}

static bool take_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    test_answer *answer = context;
    if (answer->ids[0] == '\0')
        answer->best = match->score;
    append(answer->ids, sizeof answer->ids, match->id, "");
    size_t edges = 2 * match->highlight_count;
    for (size_t i = 0, at = 0; match->snippet.data != NULL && i <= edges; i++) {
        size_t until = match->snippet.size;
        if (i < edges)
            until = i % 2 == 0 ? match->highlights[i / 2].from : match->highlights[i / 2].until;
        cr_assert(until > at || (until == at && (i == 0 || i == edges)));
        append(answer->snippets, sizeof answer->snippets,
               (pairdex_text){match->snippet.data + at, until - at},
               i == edges ? "\n" : (const char *[]){"[", "]"}[i % 2]);
        at = until;
    }
    return true;
}

static bool take_result(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    ((test_answer *)context)->result = *result;
    return true;
}

static bool give_once(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    pairdex_query *waiting = context;
    *query = *waiting;
    waiting->id.data = NULL;
    return true;
}

const test_answer *test_ask_query(pairdex_index *index, pairdex_query query,
                                  pairdex_search_options options)
{
    static test_answer answer;
    pairdex_source source = {sizeof source, &query, give_once, NULL};
    pairdex_sink sink = {sizeof sink, &answer, take_match, .done = take_result};
    answer = (test_answer){0};
    options.struct_size = sizeof options;
    (void)pairdex_search(index, &options, &source, &sink, NULL, &answer.error);
    return &answer;
}

const test_answer *test_ask(pairdex_index *index, const char *text, pairdex_search_options options)
{
    return test_ask_query(index, (pairdex_query){.id = {"q", 1}, .text = {text, strlen(text)}},
                          options);
}
