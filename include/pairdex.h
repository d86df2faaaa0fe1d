/* Pairdex: an inverted indexer for collections larger than RAM.
 *
 * A function that can fail takes a pairdex_error last and returns false or NULL. The library never
 * prints or exits. A call's callbacks may come from any of its threads, but one at a time, and
 * always on that thread's own stack. A callback may call the library.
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

/* The release, such as "1.1.0". */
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
    int system_errno;   /* the errno behind PAIRDEX_ERROR_IO, or 0 */
    char message[1024]; /* one line, terminated by a NUL */
} pairdex_error;

/* Errors and notices name an option as the command line does, such as --store-field or -S. This
 * finds the first in `message`, so that another front end can spell it its own way. */
typedef struct pairdex_option_mention {
    size_t from, until; /* the bytes of the message that name it */
    char name[32];      /* its long name with underscores, such as "store_field" or "memory" */
} pairdex_option_mention;

PAIRDEX_API bool pairdex_find_option(const char *message, pairdex_option_mention *mention);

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
    unsigned threads;     /* default: pairdex_default_threads() */
    const char *temp_dir; /* default: beside the index */
    void *context;        /* the first argument of the two callbacks */
    /* `total_bytes` is 0 when unknown. Return false to cancel. */
    bool (*progress)(void *context, const char *phase, uint64_t done_bytes, uint64_t total_bytes);
    /* Receives a warning of one line; the call goes on. */
    void (*notice)(void *context, const char *message);
} pairdex_runtime;

/* ---- Writing. Each call is one atomic commit: on failure the index stays as it was. ---- */

/* Strings take the values of the command line's options of the same name. Adding and merging keep
 * the index's settings where a member is zero, and refuse an analyzer (`analyzer`, `stem`,
 * `stop_words`, `fold_accents`), fields or kinds of data that differ from its own. */
typedef struct pairdex_build_options {
    size_t struct_size;
    bool replace; /* replace an existing index, but never anything else */

    const char *format;      /* such as "jsonl"; detected by default */
    const char *encoding;    /* a WHATWG label or an iconv name; detected by default */
    const char *id_field;    /* the key, element or column that holds a document's id */
    const char *text_fields; /* index only these fields, separated by commas */
    const char *duplicates;  /* "keep" (the default), "last" (that of adding) or "error" */
    bool strict;             /* a malformed record fails instead of being skipped */
    unsigned shard, shards;  /* index only part `shard` of `shards`, from 0 */
    bool reuse;              /* do nothing if the index was built from these inputs and options */
    uint32_t pack;           /* index this many consecutive documents as one */

    bool freqs;             /* store frequencies and document lengths, for ranking */
    bool positions;         /* store positions too, for phrase queries */
    const char *stem;       /* a Snowball stemmer, such as "english" */
    const char *stop_words; /* the path of a file of stop words, or "english" */

    const char *codec;        /* how lists are coded, such as "repair" or "vbyte" */
    const char *sampling;     /* the samples within a list: "auto", "none", "a:K" or "b:B" */
    const char *bitmaps;      /* when a list is a bitmap: "auto", "off" or "paper" */
    uint32_t block_bytes;     /* the disk block, a power of two; 4096 by default */
    uint32_t pairs_per_round; /* the most pairs that one round of Re-Pair replaces */
    bool rules_given;         /* keep the first `rules` rules, not the best cut */
    uint32_t rules;

    /* The XML element that is a document, or the key of a JSON array of documents. */
    const char *record;
    /* Number the documents so that similar ones are neighbours, if that makes the index smaller.
     * Only pairdex_build and pairdex_merge heed it. */
    bool reorder;

    bool store;               /* keep the documents' text, for pairdex_get, snippets and RM3 */
    const char *store_fields; /* also keep these fields, separated by commas; implies `store` */
    const char *fields;       /* index these fields, separated by commas, apart from each other */
    const char *analyzer;     /* "standard" (the default), "anserini", "code" or "whitespace" */
    bool fold_accents;        /* take accents off the letters of terms */
    bool impacts;             /* index each record's vector of term weights in place of its text */
    double impact_scale;      /* what those weights are multiplied by before they are rounded */
    /* Leave out the files of directories and archives that match one of these patterns. */
    const char *const *excludes;
    size_t exclude_count;
} pairdex_build_options;

/* The keys of `pairdex build --json`. From `documents` to `bits_per_posting` they describe the
 * index after the call, and the rest describe the call itself. */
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
/* Fails with PAIRDEX_ERROR_USAGE if writing `path` would change a file of any index, add one to an
 * index's directory, or change one of `inputs`, by whatever links it leads there. An input may be
 * an index, "-" for stdin, a file that is yet to be written, or NULL, which is skipped. A `path` of
 * NULL or "-" is stdout. Pipes and devices always pass. */
PAIRDEX_API bool pairdex_check_output(const char *path, const char *const *inputs,
                                      size_t input_count, pairdex_error *error);
/* What `threads` = 0 stands for: the cores that the process may run on, or the CPU quota of its
 * control group, rounded up, if that is less. */
PAIRDEX_API unsigned pairdex_default_threads(void);

/* ---- Writing documents from memory ---- */

typedef struct pairdex_weighted_term {
    pairdex_text term; /* as it is stored: the analyzer does not see it */
    double weight;     /* 0 or more */
} pairdex_weighted_term;

/* One value of a field. A name may come again, for a field with several values. */
typedef struct pairdex_field {
    pairdex_text name; /* "text" if it is empty */
    pairdex_text text; /* UTF-8; other bytes read as Windows-1252 */
} pairdex_field;

/* Its fields are indexed and stored as the same keys of a JSON record would be. */
typedef struct pairdex_document {
    size_t struct_size;
    pairdex_text id;
    const pairdex_field *fields;
    size_t field_count;
    const pairdex_weighted_term *vector; /* for an index of impacts */
    size_t vector_size;
} pairdex_document;

/* One transaction: pairdex_build, or pairdex_add, with documents in place of files. It indexes on
 * threads of its own while the caller adds, and holds the index's lock until it ends. One call at
 * a time may use it. The options are copied, with their strings. */
typedef struct pairdex_writer pairdex_writer;

PAIRDEX_API pairdex_writer *pairdex_writer_open(const char *path, bool adding,
                                                const pairdex_build_options *options,
                                                const pairdex_runtime *runtime,
                                                pairdex_error *error);
/* Copies the document, and waits while the writer is behind. The failure may be that of an earlier
 * document. After one, every further call fails too. */
PAIRDEX_API bool pairdex_writer_add(pairdex_writer *writer, const pairdex_document *document,
                                    pairdex_error *error);
/* Publishes all the documents, or none. Only closing may follow. */
PAIRDEX_API bool pairdex_writer_commit(pairdex_writer *writer, pairdex_report *report,
                                       pairdex_error *error);
/* Frees the writer, which may be NULL. Unless it has committed, the index stays as it was. */
PAIRDEX_API void pairdex_writer_close(pairdex_writer *writer);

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

/* A snapshot: later commits do not change it. Any number of threads may use it at once, and
 * so may callbacks; only closing must wait for them all. It keeps its block cache, rings and
 * threads from one call to the next. */
typedef struct pairdex_index pairdex_index;

typedef struct pairdex_open_options {
    size_t struct_size;
    bool buffered; /* read through the page cache instead of with direct I/O */
} pairdex_open_options;

PAIRDEX_API pairdex_index *pairdex_open(const char *path, const pairdex_open_options *options,
                                        const pairdex_runtime *runtime, pairdex_error *error);
PAIRDEX_API void pairdex_close(pairdex_index *index);
/* Sets *newer to whether the index's path now holds another commit than this snapshot. */
PAIRDEX_API bool pairdex_has_newer(const pairdex_index *index, bool *newer, pairdex_error *error);
/* Opens the latest commit with this one's options and runtime. Both stay open until closed. */
PAIRDEX_API pairdex_index *pairdex_reopen(const pairdex_index *index, pairdex_error *error);

typedef enum pairdex_value_kind {
    PAIRDEX_VALUE_COUNT,
    PAIRDEX_VALUE_REAL,
    PAIRDEX_VALUE_TEXT,
    PAIRDEX_VALUE_FLAG, /* in `count` */
} pairdex_value_kind;

typedef struct pairdex_stat {
    const char *name;        /* a key of `pairdex stats --json` */
    pairdex_value_kind kind; /* says which of the next three holds the value */
    uint64_t count;
    double real;
    const char *text;
} pairdex_stat;

PAIRDEX_API void pairdex_stats(const pairdex_index *index,
                               void (*each)(void *context, const pairdex_stat *stat),
                               void *context);

typedef struct pairdex_term {
    pairdex_text text;
    uint64_t documents;  /* deleted ones count until they are merged away */
    uint64_t size_bytes; /* the size of its lists of documents */
    uint64_t blocks;     /* the blocks that those lists lie in */
} pairdex_term;

/* The terms that start with `prefix`, or all for NULL, in byte order. Return false to cancel. */
PAIRDEX_API bool pairdex_terms(pairdex_index *index, const char *prefix,
                               bool (*each)(void *context, const pairdex_term *term), void *context,
                               pairdex_error *error);

/* A term that an analyzer found in a text. */
typedef struct pairdex_token {
    pairdex_text term;
    uint32_t position; /* stop words take up positions too */
} pairdex_token;

/* The terms that the index's analyzer makes of a text, in order. Bytes that are not UTF-8 read as
 * Windows-1252. Return false to cancel. */
PAIRDEX_API bool pairdex_analyze(const pairdex_index *index, pairdex_text text,
                                 bool (*each)(void *context, const pairdex_token *token),
                                 void *context, pairdex_error *error);

/* ---- Queries ---- */

/* A longer query is refused. A query file hands it over as one more space than this. */
enum { PAIRDEX_MAX_QUERY_BYTES = 1 << 20 };

typedef struct pairdex_query {
    pairdex_text id;   /* any bytes; it comes back with the answer */
    pairdex_text text; /* UTF-8; other bytes read as Windows-1252 */
    bool literal;      /* words only, no operators */
    /* Unless it is NULL, the query is these terms, and `text` only comes back with the answer. */
    const pairdex_weighted_term *vector;
    size_t vector_size;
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
    const char *format;   /* as for --query-format, such as "topics"; detected by default */
    const char *encoding; /* a WHATWG label or an iconv name; detected by default */
    const char *fields;   /* those of a topic or JSON object to search for, separated by commas */
    bool strict;          /* a malformed record fails instead of being skipped */
    /* The index that will be searched. A line that starts with one of its fields and a colon then
     * has no id. Without it, the source leaves a query's `vector` and `vector_size` untouched. */
    const pairdex_index *index;
    bool blank_lines; /* in the format "bare", a blank line is a query too */
} pairdex_query_file_options;

/* `path` may be "-". */
PAIRDEX_API pairdex_query_file *pairdex_query_file_open(const char *path,
                                                        const pairdex_query_file_options *options,
                                                        const pairdex_runtime *runtime,
                                                        pairdex_error *error);
/* Valid until the file is closed. */
PAIRDEX_API const pairdex_source *pairdex_query_file_source(pairdex_query_file *file);
PAIRDEX_API void pairdex_query_file_close(pairdex_query_file *file);

/* Bytes [from, until) of a text. */
typedef struct pairdex_range {
    uint32_t from, until;
} pairdex_range;

typedef struct pairdex_match {
    pairdex_text id;   /* the document's id, as the input gave it */
    uint64_t document; /* its place in the index, from 0, deleted documents included */
    double score;      /* 0 unless ranked */
    /* With the option `snippets`: the passage that best covers the query, as one line of UTF-8
     * without control characters, and the matched words in it, in order and apart. */
    pairdex_text snippet;
    const pairdex_range *highlights;
    size_t highlight_count;
} pairdex_match;

/* The columns of `pairdex query --io-stats`. */
typedef struct pairdex_result {
    uint64_t hits; /* when ranking, the matches returned */
    uint64_t blocks, list_blocks, vocabulary_blocks, name_blocks, freq_blocks, position_blocks;
    uint64_t full_list_blocks;
    uint64_t read_blocks, reads, read_bytes;
    double micros;
    uint64_t text_blocks;
} pairdex_result;

/* One list's part in a query, in one segment. */
typedef struct pairdex_step {
    uint32_t segment;   /* the segment's place in the index */
    uint32_t order;     /* the list's place in the order of work, from 1 */
    const char *action; /* such as "read", "intersect", "unite", "exclude", "score" or "absent" */
    pairdex_text term;
    const char *codec;               /* how the list is coded; NULL if the term has none */
    uint64_t documents, size_bytes;  /* the list's length and size */
    uint64_t blocks, fetched_blocks; /* the blocks that it lies in, and those that were needed */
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
    /* Comes in place of `done` for a query past a limit, and the batch goes on. Matches that came
     * for that query are incomplete. Without this callback each such query gets a notice, and the
     * search fails with PAIRDEX_ERROR_LIMIT once it has answered all the others. */
    bool (*refused)(void *context, const pairdex_query *query, const pairdex_error *error);
} pairdex_sink;

typedef struct pairdex_search_options {
    size_t struct_size;
    const char *op;        /* "and" or "or"; the default is "and", or "or" when ranking */
    bool literal;          /* no query has operators */
    const char *intersect; /* the algorithm, as for --intersect; "auto" by default */

    uint32_t top;    /* rank by BM25 and return this many */
    bool exhaustive; /* score every match instead of pruning */
    bool bm25_given; /* otherwise k1 is 0.9 and b is 0.4 */
    double k1, b;

    const char *io;   /* "uring" or "pread" */
    unsigned depth;   /* reads in flight for each thread; default 64 */
    bool cache_given; /* otherwise the cache takes what the cap leaves */
    size_t cache_bytes;

    /* Search only run `part` of `parts` runs of consecutive segments, with the statistics of the
     * whole index. Counts add up, and matches follow each other, to those of the whole. */
    unsigned part, parts;

    uint64_t limit;            /* unless 0, a query has at most this many matches */
    bool snippets;             /* give each match its best passage; needs stored text */
    bool pretokenized;         /* queries are stored terms between white space */
    const char *field_weights; /* such as "title=2,text=1"; each is 1 by default */
    const char *scoring;       /* "exact" or "anserini"; the default follows the analyzer */
    bool skip_own_id;          /* leave out the document whose id is the query's */

    bool rm3;                   /* rank again with terms of the best documents; needs stored text */
    uint32_t fb_docs, fb_terms; /* how many documents and terms; 10 by default */
    bool original_weight_given; /* otherwise the query's own terms weigh 0.5 */
    double original_weight;

    /* Answer one query after the other on the calling thread, as pairdex_search_one does. That is
     * the quickest for a source of one query, and leaves room for other threads' calls. */
    bool single;
} pairdex_search_options;

typedef struct pairdex_search_report {
    size_t struct_size;
    uint64_t queries;        /* the number that were answered */
    double seconds;          /* the time that the batch took */
    const char *io;          /* "io_uring" or "pread"; static */
    bool direct;             /* whether reads went past the page cache */
    unsigned threads, depth; /* the threads used, and the most reads in flight on each */
    uint64_t cache_bytes;    /* the most that the block cache could hold */
    uint64_t resident_bytes; /* the parts of the index that stay in memory */
    uint64_t opening_bytes;  /* read before the first query */
} pairdex_search_report;

/* Answers a batch, many queries at a time. At its end it sends a notice for each kind of doubt that
 * it has: operators in natural questions, another engine's syntax, repeated ids, no words. */
PAIRDEX_API bool pairdex_search(pairdex_index *index, const pairdex_search_options *options,
                                const pairdex_source *source, const pairdex_sink *sink,
                                pairdex_search_report *report, pairdex_error *error);
/* Answers one query, whose id is "1". */
PAIRDEX_API bool pairdex_search_one(pairdex_index *index, const pairdex_search_options *options,
                                    const char *text, const pairdex_sink *sink,
                                    pairdex_error *error);

/* Under Anserini's scoring, a search of one of several `parts` gives its best matches with scores
 * that are not yet rounded, and with the query's own id. To finish, merge them by score and then by
 * the bytes of the id, keep the best `top`, pass each score through this, and drop the own id. */
typedef struct pairdex_score_spread {
    double previous; /* both members are zero at the start of a query */
    uint32_t tied;
} pairdex_score_spread;

PAIRDEX_API double pairdex_spread_score(pairdex_score_spread *spread, double score);

/* ---- Stored text ---- */

/* A part of the stored text of one field. It is cut between characters. */
typedef struct pairdex_field_part {
    pairdex_text name; /* "text" for text that has no name of its own */
    pairdex_text
        text;   /* UTF-8; a line feed stands between the values of a field that has several */
    bool first; /* it begins its field */
} pairdex_field_part;

/* Where documents go. For each id come the parts of its fields, one field after the other, and
 * then `done`, whose `hits` is 0 if no live document has that id. Each callback is optional, and
 * returns false to cancel. */
typedef struct pairdex_document_sink {
    size_t struct_size;
    void *context;
    bool (*part)(void *context, pairdex_text id, const pairdex_field_part *part);
    bool (*done)(void *context, pairdex_text id, const pairdex_result *result);
} pairdex_document_sink;

/* Gives the stored text of the documents with these ids and then, unless it is NULL, with those on
 * the lines of `id_file`. An unknown id is no error. Of documents that share an id, the last
 * comes. The index must have been built with `store`. */
PAIRDEX_API bool pairdex_get(pairdex_index *index, const pairdex_text *ids, size_t id_count,
                             const char *id_file, const pairdex_document_sink *sink,
                             pairdex_error *error);

#ifdef __cplusplus
}
#endif

#endif
