/* A program of release 1.0.0: it is compiled against that release's header, and runs on today's
 * shared library. It calls every function that the header has.
 *
 * Each structure that it allocates ends where a page does, and the next page is barred. So the
 * library crashes if it touches a member that the old structure lacks.
 *
 * usage: release_1_0_0 DOCUMENTS QUERIES, in a directory where it may write */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../compat/header-1.0.0/pairdex.h"

/* Zeroed. With `sized`, its first member is its size. */
static void *fenced(size_t size, bool sized)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + page, page, PROT_NONE) != 0)
        abort();
    void *structure = pages + page - size;
    if (sized)
        *(size_t *)structure = size;
    return structure;
}

#define SIZED(type) ((type *)fenced(sizeof(type), true))

static pairdex_error *error;

static void check(bool ok)
{
    if (ok)
        return;
    (void)fprintf(stderr, "%s\n", error->message);
    _Exit(1);
}

static bool print_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)context;
    return printf("%.*s %.*s %.3f\n", (int)query->id.size, query->id.data, (int)match->id.size,
                  match->id.data, match->score) > 0;
}

static bool print_hits(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)context;
    (void)query;
    return printf("%d hits\n", (int)result->hits) > 0;
}

static bool print_term(void *context, const pairdex_term *term)
{
    (void)context;
    return printf("%.*s %d\n", (int)term->text.size, term->text.data, (int)term->documents) > 0;
}

static void count_stat(void *context, const pairdex_stat *stat)
{
    *(int *)context += stat->name != NULL;
}

static void write_indexes(const char *documents, const pairdex_runtime *runtime)
{
    pairdex_build_options *options = SIZED(pairdex_build_options);
    pairdex_report *report = SIZED(pairdex_report);
    const char *gone = "d", *first = "first", *second = "second";
    options->freqs = true;
    check(pairdex_check_target(first, options, error) &&
          pairdex_build(first, &documents, 1, options, runtime, report, error) &&
          pairdex_add(first, &documents, 1, options, runtime, report, error) &&
          pairdex_delete(first, &gone, 1, NULL, runtime, report, error) &&
          pairdex_merge(second, &first, 1, options, runtime, report, error) &&
          pairdex_join("index", &second, 1, options, runtime, report, error) &&
          pairdex_remove(first, error) && pairdex_verify("index", runtime, NULL, NULL, error) &&
          pairdex_export("index", "out.ciff", "ciff", runtime, error));
    (void)printf("%d documents\n", (int)report->documents);
}

static void search(pairdex_index *index, const char *queries, const pairdex_runtime *runtime)
{
    pairdex_search_options *options = SIZED(pairdex_search_options);
    pairdex_sink *sink = SIZED(pairdex_sink);
    sink->match = print_match;
    sink->done = print_hits;
    pairdex_query_file *file =
        pairdex_query_file_open(queries, SIZED(pairdex_query_file_options), runtime, error);
    check(file != NULL);
    const pairdex_source *source = pairdex_query_file_source(file);
    pairdex_query *query = fenced(sizeof *query, false);
    check(source->next(source->context, query, error));
    (void)printf("skipped %.*s\n", (int)query->text.size, query->text.data);

    pairdex_source *own = SIZED(pairdex_source);
    *own = (pairdex_source){sizeof *own, source->context, source->next, source->ready};
    check(pairdex_search(index, options, own, sink, SIZED(pairdex_search_report), error));
    pairdex_query_file_close(file);
    options->top = 1;
    check(pairdex_search_one(index, options, "mat", sink, error));
}

int main(int argc, char **argv)
{
    if (argc != 3 || pairdex_version()[0] != '1')
        return 2;
    error = fenced(sizeof *error, false);
    const pairdex_runtime *runtime = SIZED(pairdex_runtime);
    write_indexes(argv[1], runtime);
    pairdex_index *index = pairdex_open("index", SIZED(pairdex_open_options), runtime, error);
    check(index != NULL);
    int stats = 0;
    pairdex_stats(index, count_stat, &stats);
    check(pairdex_terms(index, "cat", print_term, NULL, error));
    search(index, argv[2], runtime);
    pairdex_close(index);
    return stats == 0;
}
