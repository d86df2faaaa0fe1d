/* Checks that threads which share one open index get the answers of a single thread. It is a
 * program of its own so that it can be built with ThreadSanitizer, and for that reason it also
 * writes the index `written` from memory.
 *
 * usage: shared_index INDEX ID QUERY...
 *
 * The index has frequencies and stored text. Each thread makes every kind of call, beginning with
 * another kind than its neighbour, so that each kind's first use of the index races with others. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pairdex.h"

enum { THREADS = 4, ROUNDS = 2, WRITTEN_DOCUMENTS = 5000 };
typedef enum call { ONE_BY_ONE, RANKED_BATCH, SNIPPETS, UNCACHED_BATCH, GET, LARGE, CALLS } call;

typedef struct caller {
    pairdex_index *index;
    char **operands;     /* the id, then the queries, then NULL */
    char **next;         /* the query that a batch gets next */
    unsigned first_call; /* the kind that it begins with */
    uint64_t hash;       /* of the answers to the current call, and of their block counts */
    uint64_t hashes[ROUNDS][CALLS];
} caller;

static void mix(caller *self, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        self->hash = (self->hash + ((const unsigned char *)data)[i] + 1) * 1099511628211U;
}

static bool next_query(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    caller *self = context;
    if (*self->next != NULL) {
        query->id = query->text = (pairdex_text){*self->next, strlen(*self->next)};
        self->next++;
    }
    return true;
}

static bool on_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    mix(context, match->id.data, match->id.size);
    mix(context, &match->score, sizeof match->score);
    mix(context, match->snippet.data, match->snippet.size);
    return true;
}

static bool on_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    mix(context, &result->blocks, sizeof result->blocks);
    return true;
}

static bool on_part(void *context, pairdex_text id, const pairdex_field_part *part)
{
    (void)id;
    mix(context, part->text.data, part->text.size);
    return true;
}

static void ignore_stat(void *context, const pairdex_stat *stat)
{
    (void)context;
    (void)stat;
}

static bool make_call(caller *self, call kind, pairdex_error *error)
{
    pairdex_search_options options = {sizeof options, .snippets = kind == SNIPPETS,
                                      .cache_given = kind == UNCACHED_BATCH};
    pairdex_source source = {sizeof source, self, next_query, NULL};
    pairdex_sink sink = {sizeof sink, self, on_match, .done = on_done};
    pairdex_document_sink documents = {sizeof documents, self, on_part, NULL};
    pairdex_text id = {self->operands[0], strlen(self->operands[0])};
    self->next = self->operands + 1;
    if (kind == GET)
        return pairdex_get(self->index, &id, 1, NULL, &documents, error);
    if (kind == LARGE) {
        options.top = 1000000;
        return pairdex_search_one(self->index, &options, "w*", &sink, error);
    }
    options.top = kind == RANKED_BATCH || kind == SNIPPETS ? 5 : 0;
    if (kind != ONE_BY_ONE)
        return pairdex_search(self->index, &options, &source, &sink, NULL, error);
    bool ok = true;
    for (; ok && *self->next != NULL; self->next++)
        ok = pairdex_search_one(self->index, &options, *self->next, &sink, error);
    return ok;
}

static void *make_calls(void *context)
{
    caller *self = context;
    for (unsigned i = 0; i < ROUNDS * CALLS; i++) {
        call kind = (self->first_call + i) % CALLS;
        pairdex_error error;
        self->hash = 0;
        if (!make_call(self, kind, &error)) {
            (void)fprintf(stderr, "%s\n", error.message);
            _Exit(1);
        }
        self->hashes[i / CALLS][kind] = self->hash;
        pairdex_stats(self->index, ignore_stat, NULL);
    }
    return NULL;
}

static pairdex_index *open_index(const char *path)
{
    pairdex_error error;
    pairdex_index *index =
        pairdex_open(path, NULL, &(pairdex_runtime){sizeof(pairdex_runtime), .threads = 2}, &error);
    if (index == NULL) {
        (void)fprintf(stderr, "%s\n", error.message);
        _Exit(1);
    }
    return index;
}

/* The writer's threads take the documents while this one adds them. */
static bool write_documents(const char *path, bool commit, pairdex_error *error)
{
    pairdex_build_options options = {sizeof options, .store = true};
    pairdex_writer *writer = pairdex_writer_open(path, false, &options, NULL, error);
    bool ok = writer != NULL;
    for (unsigned i = 0; ok && i < WRITTEN_DOCUMENTS; i++) {
        char text[128];
        pairdex_field field = {.text = {text, (size_t)snprintf(text, sizeof text, "%0100u", i)}};
        ok = pairdex_writer_add(writer,
                                &(pairdex_document){sizeof(pairdex_document), field.text,
                                                    .fields = &field, .field_count = 1},
                                error);
    }
    ok = ok && (!commit || pairdex_writer_commit(writer, NULL, error));
    pairdex_writer_close(writer);
    return ok;
}

int main(int argc, char **argv)
{
    if (argc < 4)
        return 2;
    pairdex_error error;
    if (!write_documents("written", false, &error) || !write_documents("written", true, &error)) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    caller alone = {open_index(argv[1]), .operands = argv + 2}, callers[THREADS];
    make_calls(&alone);
    pairdex_close(alone.index);

    pairdex_index *shared = open_index(argv[1]);
    pthread_t threads[THREADS];
    for (unsigned i = 0; i < THREADS; i++) {
        callers[i] = (caller){shared, argv + 2, .first_call = i};
        if (pthread_create(&threads[i], NULL, make_calls, &callers[i]) != 0)
            _Exit(1);
    }
    unsigned agreeing = 0, answered = 0;
    for (unsigned i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        agreeing += memcmp(callers[i].hashes, alone.hashes, sizeof alone.hashes) == 0;
    }
    for (unsigned kind = 0; kind < CALLS; kind++)
        answered += alone.hashes[0][kind] != 0;
    pairdex_close(shared);
    return printf("%u threads agree on %u kinds of call\n", agreeing, answered) < 0;
}
