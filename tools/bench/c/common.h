/* What the benchmark's small programs share: files in memory, the analyzer on ASCII, query files
 * and a table of strings. None of it is Pairdex's code, so the two cannot share a mistake.
 * Any failure ends the program with a message, and memory is kept until exit. */
#ifndef BENCH_COMMON_H
#define BENCH_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_CLAUSES 64

typedef struct {
    const char *bytes;
    size_t size;
} span;

/* A word or a phrase. Its sign is '+' (required), '-' (excluded) or 0. */
typedef struct {
    char sign;
    uint32_t key;
} clause;

typedef struct {
    span id;
    size_t clause_count;
    clause *clauses;
} query;

typedef struct {
    query *queries;
    size_t query_count;
    /* Each clause's words joined by single spaces, and each run of its leading words. Key 0 is
     * unused, and stands for "none". */
    span *keys;
    uint32_t key_count;
    uint32_t *slots;
    size_t slot_mask;
    bool has_phrases;
} query_set;

_Noreturn void die(const char *subject, const char *problem);
void *allocate(size_t count, size_t size);
double now_seconds(void);
span map_file(const char *path);

/* Takes what precedes the first `separator` off `rest`, and drops the separator. */
span take_until(span *rest, char separator);

/* Writes the text's words to `out` in lower case, each followed by one space. `out` needs room for
 * one byte more than the text. */
span normalize(span text, char *out);

/* Reads lines of id:text, where the text holds words and "phrases" with optional signs. */
void read_queries(query_set *set, const char *path);

/* Calls `found` for every occurrence of a key in the text. */
void scan_keys(const query_set *set, span text, void (*found)(uint32_t key, void *context),
               void *context);

/* Writes "qid TAB hits" for each query. */
void write_counts(const query_set *set, const uint64_t *hits, const char *path);

#endif
