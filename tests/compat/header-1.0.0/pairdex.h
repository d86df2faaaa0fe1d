/* Pairdex: an inverted indexer for collections larger than RAM.
 *
 * A function that can fail takes a pairdex_error last and returns false or NULL. The library never
 * prints or exits. Callbacks may come from any thread, but one at a time.
 *
 * Structures that the caller allocates start with `struct_size`, so that later releases can add
 * members. Zero is every other member's default:
 *
 *     pairdex_build_options options = {.struct_size = sizeof options, .freqs = true};
 *
 * A pointer to options or to a report may be NULL. Structures that the library lends to a callback
 * are valid during that call, and may also gain members. */
#ifndef PAIRDEX_H
#define PAIRDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PAIRDEX_API __attribute__((visibility("default")))

/* The release, such as "1.0.0". */
PAIRDEX_API const char *pairdex_version(void);

/* ---- Errors, resources and progress ---- */

typedef enum pairdex_code {
    PAIRDEX_OK = 0,
    PAIRDEX_ERROR_USAGE,     /* options that are invalid, or that the index cannot serve */
    PAIRDEX_ERROR_INPUT,     /* a malformed input file */
    PAIRDEX_ERROR_IO,        /* the system refused a call */
    PAIRDEX_ERROR_MEMORY,    /* an allocation failed, or the cap is too small */
    PAIRDEX_ERROR_CORRUPT,   /* a damaged index */
    PAIRDEX_ERROR_LIMIT,     /* input past a documented limit */
    PAIRDEX_ERROR_BUSY,      /* another writer holds the index */
    PAIRDEX_ERROR_CANCELLED, /* a callback asked to stop */
} pairdex_code;

/* Every call that takes one overwrites it. It may be NULL. */
typedef struct pairdex_error {
    pairdex_code code;
    int system_errno;   /* or 0 */
    char message[1024]; /* one line */
} pairdex_error;

/* Not terminated by a NUL, and may hold one. */
typedef struct pairdex_text {
    const char *data;
    size_t size;
} pairdex_text;

/* What a call may use, and how it reports. It is copied; its strings must outlive the call, or
 * the handle that the call returns. */
typedef struct pairdex_runtime {
    size_t struct_size;
    size_t memory_bytes;  /* cap on the process's peak RSS: 512 MiB by default, at least 32 */
    unsigned threads;     /* default: the cores available */
    const char *temp_dir; /* default: beside the index */
    void *context;        /* for the two callbacks */
    /* `total_bytes` is 0 when unknown. Return false to cancel. */
    bool (*progress)(void *context, const char *phase, uint64_t done_bytes, uint64_t total_bytes);
    void (*notice)(void *context, const char *message);
} pairdex_runtime;

/* ---- Writing. Each call is one atomic commit: on failure the index stays as it was. ---- */

/* Strings take the values of the command line's options of the same name. Adding and merging keep
 * the index's settings where a member is zero, and refuse word rules that differ from its own. */
typedef struct pairdex_build_options {
    size_t struct_size;
    bool replace; /* an existing index, never anything else */

    const char *format;
    const char *encoding;
    const char *id_field;
    const char *text_fields; /* separated by commas */
    const char *duplicates;  /* "keep" (the default, with a notice), "last" or "error" */
    bool strict;             /* a malformed record fails instead of being skipped */
    unsigned shard, shards;  /* index only part `shard` of `shards`, from 0 */
    bool reuse;              /* do nothing if the index was built from these inputs and options */
    uint32_t pack;           /* this many documents as one */

    bool freqs;
    bool positions;
    const char *stem;
    const char *stop_words; /* a file */

    const char *codec;
    const char *sampling;
    const char *bitmaps;
    uint32_t block_bytes;
    uint32_t pairs_per_round;
    bool rules_given; /* keep the first `rules` rules, not the best cut */
    uint32_t rules;
} pairdex_build_options;

/* The first six describe the index after the call, the rest the call itself. */
typedef struct pairdex_report {
    size_t struct_size;
    uint64_t documents, terms, postings, segments, total_bytes;
    double bits_per_posting;
    uint64_t added, replaced, deleted;
    uint64_t unknown_ids; /* given to pairdex_delete and not found */
    uint64_t duplicate_ids, malformed_records, binary_files;
    uint64_t input_bytes, runs, merge_passes, rounds;
    uint64_t peak_memory_bytes, peak_temp_bytes;
    double seconds;
    bool reused;
} pairdex_report;

/* Inputs are files, directories, archives, or "-" for stdin. */
PAIRDEX_API bool pairdex_build(const char *path, const char *const *inputs, size_t input_count,
                               const pairdex_build_options *options, const pairdex_runtime *runtime,
                               pairdex_report *report, pairdex_error *error);
/* A document with an existing id replaces it. */
PAIRDEX_API bool pairdex_add(const char *path, const char *const *inputs, size_t input_count,
                             const pairdex_build_options *options, const pairdex_runtime *runtime,
                             pairdex_report *report, pairdex_error *error);
/* Deletes these ids and, unless it is NULL, those on the lines of `id_file`. */
PAIRDEX_API bool pairdex_delete(const char *path, const char *const *ids, size_t id_count,
                                const char *id_file, const pairdex_runtime *runtime,
                                pairdex_report *report, pairdex_error *error);
/* Merges indexes, in order, into one segment at `path`. With none, compacts `path` in place. */
PAIRDEX_API bool pairdex_merge(const char *path, const char *const *indexes, size_t index_count,
                               const pairdex_build_options *options, const pairdex_runtime *runtime,
                               pairdex_report *report, pairdex_error *error);
/* Publishes the segments of these indexes, in order and as they are, as one index at `path`, which
 * must be on their file system. Of the options it heeds `replace` and `duplicates`. */
PAIRDEX_API bool pairdex_join(const char *path, const char *const *indexes, size_t index_count,
                              const pairdex_build_options *options, const pairdex_runtime *runtime,
                              pairdex_report *report, pairdex_error *error);
/* Fails, changing nothing, if a build with these options could not publish at `path`. */
PAIRDEX_API bool pairdex_check_target(const char *path, const pairdex_build_options *options,
                                      pairdex_error *error);
/* Removes an index, and never anything else. It is no error if there is nothing at `path`. */
PAIRDEX_API bool pairdex_remove(const char *path, pairdex_error *error);

/* ---- Whole indexes ---- */

/* `format` is "ciff" or "pisa". */
PAIRDEX_API bool pairdex_export(const char *path, const char *out, const char *format,
                                const pairdex_runtime *runtime, pairdex_error *error);
/* Checks every checksum and invariant. Each piece of damage goes to `damage`, which may be NULL;
 * if there was any, the call fails with PAIRDEX_ERROR_CORRUPT. */
PAIRDEX_API bool pairdex_verify(const char *path, const pairdex_runtime *runtime,
                                void (*damage)(void *context, const char *message), void *context,
                                pairdex_error *error);

/* ---- Reading ---- */

/* A snapshot: later commits do not change it. One call at a time may use it. */
typedef struct pairdex_index pairdex_index;

typedef struct pairdex_open_options {
    size_t struct_size;
    bool buffered; /* read through the page cache instead of with direct I/O */
} pairdex_open_options;

PAIRDEX_API pairdex_index *pairdex_open(const char *path, const pairdex_open_options *options,
                                        const pairdex_runtime *runtime, pairdex_error *error);
PAIRDEX_API void pairdex_close(pairdex_index *index);

typedef enum pairdex_value_kind {
    PAIRDEX_VALUE_COUNT,
    PAIRDEX_VALUE_REAL,
    PAIRDEX_VALUE_TEXT,
    PAIRDEX_VALUE_FLAG, /* in `count` */
} pairdex_value_kind;

typedef struct pairdex_stat {
    const char *name; /* a key of `pairdex stats --json` */
    pairdex_value_kind kind;
    uint64_t count;
    double real;
    const char *text;
} pairdex_stat;

PAIRDEX_API void pairdex_stats(const pairdex_index *index,
                               void (*each)(void *context, const pairdex_stat *stat),
                               void *context);

typedef struct pairdex_term {
    pairdex_text text;
    uint64_t documents; /* deleted ones count until they are merged away */
    uint64_t size_bytes;
    uint64_t blocks;
} pairdex_term;

/* The terms that start with `prefix`, or all for NULL, in byte order. Return false to cancel. */
PAIRDEX_API bool pairdex_terms(pairdex_index *index, const char *prefix,
                               bool (*each)(void *context, const pairdex_term *term), void *context,
                               pairdex_error *error);

/* ---- Queries ---- */

typedef struct pairdex_query {
    pairdex_text id;
    pairdex_text text; /* UTF-8; other bytes read as Windows-1252 */
    bool literal;      /* words only, no operators */
} pairdex_query;

/* Where a batch's queries come from. */
typedef struct pairdex_source {
    size_t struct_size;
    void *context;
    /* Fills in a zeroed query, valid until the next call, or leaves id.data NULL at the end. */
    bool (*next)(void *context, pairdex_query *query, pairdex_error *error);
    /* Optional. False if `next` might wait: the batch then first finishes what it has begun. */
    bool (*ready)(void *context);
} pairdex_source;

typedef struct pairdex_query_file pairdex_query_file;

typedef struct pairdex_query_file_options {
    size_t struct_size;
    const char *format; /* "auto", "lines", "bare", "priority", "csv", "jsonl" or "topics" */
    const char *encoding;
    const char *fields; /* of topics or JSON, separated by commas */
    bool strict;
} pairdex_query_file_options;

/* `path` may be "-". */
PAIRDEX_API pairdex_query_file *pairdex_query_file_open(const char *path,
                                                        const pairdex_query_file_options *options,
                                                        const pairdex_runtime *runtime,
                                                        pairdex_error *error);
/* Valid until the file is closed. */
PAIRDEX_API const pairdex_source *pairdex_query_file_source(pairdex_query_file *file);
PAIRDEX_API void pairdex_query_file_close(pairdex_query_file *file);

typedef struct pairdex_match {
    pairdex_text id;
    uint64_t document; /* its place in the index, from 0, deleted documents included */
    double score;      /* 0 unless ranked */
} pairdex_match;

/* The columns of `pairdex query --io-stats`. */
typedef struct pairdex_result {
    uint64_t hits; /* when ranking, the matches returned */
    uint64_t blocks, list_blocks, vocabulary_blocks, name_blocks, freq_blocks, position_blocks;
    uint64_t full_list_blocks;
    uint64_t read_blocks, reads, read_bytes;
    double micros;
} pairdex_result;

/* One list's part in a query, in one segment. */
typedef struct pairdex_step {
    uint32_t segment;
    uint32_t order;     /* of work, from 1 */
    const char *action; /* such as "read", "intersect", "unite", "exclude", "score" or "absent" */
    pairdex_text term;
    const char *codec;
    uint64_t documents, size_bytes;
    uint64_t blocks, fetched_blocks;
} pairdex_step;

/* Where answers go, in the order of the queries: for each, its matches (in index order, or best
 * first), its steps, and then `done`. Each callback is optional, and returns false to cancel.
 * Without `match` the hits are only counted; without `step` nothing is explained. */
typedef struct pairdex_sink {
    size_t struct_size;
    void *context;
    bool (*match)(void *context, const pairdex_query *query, const pairdex_match *match);
    bool (*step)(void *context, const pairdex_query *query, const pairdex_step *step);
    bool (*done)(void *context, const pairdex_query *query, const pairdex_result *result);
    /* Every query read so far is done and the source is not ready: the time to flush. */
    bool (*idle)(void *context);
} pairdex_sink;

typedef struct pairdex_search_options {
    size_t struct_size;
    const char *op; /* "and" or "or"; the default is "and", or "or" when ranking */
    bool literal;
    const char *intersect;

    uint32_t top; /* rank by BM25 and return this many */
    bool exhaustive;
    bool bm25_given; /* otherwise k1 is 0.9 and b is 0.4 */
    double k1, b;

    const char *io;   /* "uring" or "pread" */
    unsigned depth;   /* reads in flight for each thread; default 64 */
    bool cache_given; /* otherwise the cache takes what the cap leaves */
    size_t cache_bytes;

    /* Search only run `part` of `parts` runs of consecutive segments, with the statistics of the
     * whole index. Counts add up, and matches follow each other, to those of the whole. */
    unsigned part, parts;
} pairdex_search_options;

typedef struct pairdex_search_report {
    size_t struct_size;
    uint64_t queries;
    double seconds;
    const char *io; /* "io_uring" or "pread"; static */
    bool direct;
    unsigned threads, depth;
    uint64_t cache_bytes;
    uint64_t resident_bytes;
    uint64_t opening_bytes; /* read before the first query */
} pairdex_search_report;

/* Answers a batch, many queries at a time. */
PAIRDEX_API bool pairdex_search(pairdex_index *index, const pairdex_search_options *options,
                                const pairdex_source *source, const pairdex_sink *sink,
                                pairdex_search_report *report, pairdex_error *error);
/* Answers one query, whose id is "1". */
PAIRDEX_API bool pairdex_search_one(pairdex_index *index, const pairdex_search_options *options,
                                    const char *text, const pairdex_sink *sink,
                                    pairdex_error *error);

#ifdef __cplusplus
}
#endif

#endif
