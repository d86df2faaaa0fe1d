/* Pairdex's side of the race, over the public library. driver.py describes the commands.
 *
 * usage: driver INDEX QUERIES and|or|vector TOP
 *
 * Each `open` starts one batch, which lasts until the next `open`, so its threads, ring and cache
 * are set up outside the timing as the peers' readers are. The batch's source reads the commands:
 * at the end of a `run` it says that it is not ready, and is then asked for the next query only
 * when all answers are delivered.
 *
 *   Setting    Reads                      Pairdex's own cache
 *   warm       through the page cache     what the memory cap leaves
 *   cached     by direct I/O              what the memory cap leaves
 *   uncached   by direct I/O              none */
#include "common.h"

#include <errno.h>
#include <inttypes.h>
#include <pairdex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MEMORY_BYTES = 256 << 20, MAX_ID_BYTES = 64 << 10, MAX_QUERY_BYTES = 64 << 10 };

typedef struct {
    pairdex_query *queries;
    size_t query_count;
    char command[256];     /* the latest line of stdin, or "" at its end */
    size_t next, end;      /* the queries that the current run has yet to give out */
    bool running;          /* whether a run awaits its reply */
    double start_seconds;  /* of the current run */
    uint64_t hits;         /* of the current run */
    char id[MAX_ID_BYTES]; /* where each match's id is copied, as the peers copy theirs */
} server;

/* Reads the query's text as terms and their weights. */
static void parse_vector(pairdex_query *query, span text)
{
    pairdex_weighted_term *vector = allocate(text.size, sizeof *vector);
    query->vector = vector;
    while (text.size > 0) {
        span term = take_until(&text, ' ');
        double weight = strtod(take_until(&text, ' ').bytes, NULL);
        vector[query->vector_size++] = (pairdex_weighted_term){{term.bytes, term.size}, weight};
    }
}

static void load_queries(server *self, const char *path, bool vectors)
{
    span rest = map_file(path);
    self->queries = allocate(rest.size, sizeof(pairdex_query));
    while (rest.size > 0) {
        span text = take_until(&rest, '\n');
        span id = take_until(&text, ':');
        self->queries[self->query_count++] =
            (pairdex_query){.id = {id.bytes, id.size}, .text = {text.bytes, text.size}};
        if (vectors)
            parse_vector(&self->queries[self->query_count - 1], text);
    }
}

/* Ends the reply to the last command, and waits for another. */
static void read_command(server *self, bool has_replied)
{
    if (has_replied && (putchar('\n') == EOF || fflush(stdout) != 0))
        die("stdout", strerror(errno));
    if (!fgets(self->command, sizeof self->command, stdin))
        self->command[0] = '\0';
}

/* If the command is `name`, reads its first `count` numbers and returns the rest. Otherwise NULL.
 */
static const char *parse(server *self, const char *name, size_t *numbers, size_t count)
{
    if (strncmp(self->command, name, strlen(name)) != 0)
        return NULL;
    char *rest = self->command + strlen(name);
    for (size_t i = 0; i < count; i++)
        numbers[i] = strtoull(rest, &rest, 10);
    return rest;
}

/* Serves commands up to the next `run`. Returns false at one that ends the batch. */
static bool await_run(server *self)
{
    if (self->running)
        printf("%.9f %" PRIu64, now_seconds() - self->start_seconds, self->hits);
    size_t numbers[3];
    for (read_command(self, true); parse(self, "advise", numbers, 3); read_command(self, true))
        if (syscall(SYS_madvise, numbers[0], numbers[1], numbers[2]) != 0)
            die("madvise", strerror(errno));
    self->running = parse(self, "run", numbers, 2) != NULL;
    if (!self->running)
        return false;
    if (numbers[0] >= numbers[1] || numbers[1] > self->query_count)
        die("run", "there are no such queries");
    self->next = numbers[0];
    self->end = numbers[1];
    self->hits = 0;
    self->start_seconds = now_seconds();
    return true;
}

static bool is_ready(void *context)
{
    const server *self = context;
    return self->next < self->end;
}

static bool next_query(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    server *self = context;
    if (is_ready(self) || await_run(self))
        *query = self->queries[self->next++];
    return true;
}

static bool take_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    server *self = context;
    memcpy(self->id, match->id.data, match->id.size);
    return true;
}

static bool take_result(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    server *self = context;
    self->hits += result->hits;
    return true;
}

/* Makes a call for each query. */
static bool search_singly(server *self, pairdex_index *index, const pairdex_search_options *options,
                          const pairdex_sink *sink, pairdex_error *error)
{
    static char text[MAX_QUERY_BYTES];
    bool ok = true;
    while (ok && (is_ready(self) || await_run(self))) {
        pairdex_text given = self->queries[self->next++].text;
        if (given.size >= sizeof text)
            die("run", "a query is too long");
        memcpy(text, given.data, given.size);
        text[given.size] = '\0';
        ok = pairdex_search_one(index, options, text, sink, error);
    }
    return ok;
}

static void run_batch(server *self, const char *path, const char *op, uint32_t top)
{
    size_t threads;
    const char *setting = parse(self, "open", &threads, 1);
    if (!setting)
        die("unexpected command", self->command);
    bool singly = strcmp(setting, " singly\n") == 0;
    pairdex_runtime runtime = {
        .struct_size = sizeof runtime, .memory_bytes = MEMORY_BYTES, .threads = (unsigned)threads};
    pairdex_open_options opening = {.struct_size = sizeof opening,
                                    .buffered = singly || strcmp(setting, " warm\n") == 0};
    pairdex_search_options options = {.struct_size = sizeof options,
                                      .op = op,
                                      .top = top,
                                      .cache_given = strcmp(setting, " uncached\n") == 0};
    pairdex_source source = {
        .struct_size = sizeof source, .context = self, .next = next_query, .ready = is_ready};
    pairdex_sink sink = {.struct_size = sizeof sink,
                         .context = self,
                         .match = top > 0 ? take_match : NULL,
                         .done = take_result};
    pairdex_error error;
    pairdex_index *index = pairdex_open(path, &opening, &runtime, &error);
    if (!index || !(singly ? search_singly(self, index, &options, &sink, &error)
                           : pairdex_search(index, &options, &source, &sink, NULL, &error)))
        die(path, error.message);
    pairdex_close(index);
}

int main(int argc, char **argv)
{
    static server self;
    if (argc != 5)
        die("usage", "driver INDEX QUERIES and|or|vector TOP");
    bool vectors = strcmp(argv[3], "vector") == 0;
    load_queries(&self, argv[2], vectors);
    read_command(&self, false);
    while (self.command[0] != '\0')
        run_batch(&self, argv[1], vectors ? "or" : argv[3], (uint32_t)strtoul(argv[4], NULL, 10));
    return 0;
}
