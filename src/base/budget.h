/* The memory plan: how each phase of each command divides the cap on the process's peak RSS. This
 * is the only module that takes fractions of the cap. Every other is told a number of bytes, and
 * turns it into slots, buffers or threads by the sizes of its own structures.
 *
 * First 9 MiB and 1/32 of the cap are set aside for code, shared libraries, stacks and the
 * allocator's slack. The rest is the usable memory, U. Each phase frees what it took before the
 * next starts, so each may divide all of U. W is PDX_BUDGET_WRITER_BYTES, and E is U - W.
 *
 *   Phase              What is held at the same time
 *   parse              W; of E: reader 1/6 (11 MiB if it can); of the rest, batches in flight up
 *                      to 1/2, with files read ahead (1/8), and the sorter what they and the
 *                      spools of --store leave
 *   import             W; of E: reader 1/6 (at least 11 MiB), sorter the rest
 *   store text         2 W; the compressors the rest
 *   take lists         2 W; the id table U/8, then lengths U/4; the merge of runs the rest, or
 *                      source segments 0.55 U
 *   learn and encode   W; of E: pair table 1/2, chunks in flight 1/4, a round's choice 1/8,
 *                      rules 1/8
 *   transpose          2 bytes a document; bundles U/8; a range U/4, or the source segment
 *   bisect             terms U/4; 0.7 U for a part in memory, or else 5 bytes a document and pages
 *                      U/16
 *   renumber           2 W; the new docids; document lengths; a list U/8; the source the rest
 *   find duplicates    id set, and later sorter, 2/3 U; the scanned segment U/4
 *   delete             id set U/4; pending deletes U/4; the scanned segment U/4; the id file's
 *                      decompressor U/2, or for an addition the count of new terms U/8
 *   count terms        term dictionaries 3/4 U
 *   verify             one segment 0.6 U; its block-max entries and lengths U/4
 *   export             the index 2/3 of 2/3 U; its list scans the rest
 *   search             the index up to 2/3 U; the query file U/8; see pdx_budget_search
 *
 * No plan of a build depends on the thread count, so neither do the bytes of an index. */
#ifndef PDX_BASE_BUDGET_H
#define PDX_BASE_BUDGET_H

#include "base/memory.h"

#define PDX_LEAST_MEMORY (32 * PDX_MIB)
#define PDX_DEFAULT_MEMORY (512 * PDX_MIB)
/* What a segment writer holds while it takes documents. While it takes lists it holds twice that.
 */
#define PDX_BUDGET_WRITER_BYTES (2 * PDX_MIB)

/* U: what modules may allocate under a cap on the process's RSS. */
size_t pdx_budget_usable(size_t cap_bytes);

/* The part of the usable memory for something that cannot spill to disk, such as an open segment.
 * It is kept as a fraction so that a refusal can name the cap that would do. */
typedef struct pdx_share {
    size_t usable_bytes; /* the whole */
    double fraction;     /* the part of it that may be taken, above 0 and at most 1 */
} pdx_share;

size_t pdx_share_bytes(pdx_share share);
bool pdx_share_holds(pdx_share share, uint64_t size_bytes);
/* The least cap, in whole MiB, under which the share would hold `size_bytes`. */
size_t pdx_share_cap_mib(pdx_share share, uint64_t size_bytes);

/* Writing one segment, step by step. */
typedef struct pdx_segment_budget {
    size_t
        fingerprint_bytes; /* the walk over the input files that the option `reuse` makes first */
    size_t parse_bytes;    /* all of parsing; pdx_budget_parse divides it */
    size_t import_reader_bytes; /* the reader of CIFF or PISA lists, in place of parsing */
    size_t import_sorter_bytes; /* the sorter that this reader feeds */
    size_t text_bytes;          /* compressing stored text, when parsing or copying it is over */
    size_t id_table_bytes;   /* sorting the id table, just before the document lengths are loaded */
    size_t run_merge_bytes;  /* the buffers of the sorted runs, while their lists are taken */
    pdx_share merge_sources; /* in place of those, the open segments that a merge reads */
    size_t lengths_bytes;    /* the document lengths from which score bounds are computed */
    size_t encode_bytes;     /* all of learning and encoding; pdx_budget_encode divides it */
} pdx_segment_budget;

pdx_segment_budget pdx_budget_segment(size_t usable_bytes);

typedef struct pdx_parse_budget {
    size_t reader_bytes;       /* the reader of input files; pdx_budget_reader divides it */
    size_t rest_bytes;         /* the batches in flight, files read ahead and the sorter together */
    size_t prefetch_bytes;     /* of that, files that other threads read ahead, if there are any */
    size_t batches_bytes;      /* batches get smaller until those in flight fit in this */
    size_t most_batches_bytes; /* then threads are given up until they and the files read ahead fit
                                  in this */
} pdx_parse_budget;

pdx_parse_budget pdx_budget_parse(size_t parse_bytes);

typedef struct pdx_reader_budget {
    size_t decompress_bytes; /* decompressors and archives: what windows and records leave */
    size_t listing_bytes;    /* the names of one directory, beyond which they are sorted on disk */
} pdx_reader_budget;

pdx_reader_budget pdx_budget_reader(size_t reader_bytes);
/* Of what a reader's decompressors may take, the most for Parquet pages that are held whole
 * although they could be streamed. */
size_t pdx_budget_whole_pages(size_t decompress_bytes);
/* The least cap, in whole MiB, under which a build's reader has so many bytes for decompressing. */
size_t pdx_budget_reader_cap_mib(uint64_t decompress_bytes);
/* The most for a zip file's directory, out of what the decompressors below it have left. */
size_t pdx_budget_zip_directory(size_t left_bytes);
/* The part of a sorter's memory that buffers a run while it is written. Its table has the rest. */
size_t pdx_budget_spill(size_t sorter_bytes);

typedef struct pdx_encode_budget {
    size_t pair_table_bytes; /* the counts of pairs in a Re-Pair round */
    size_t choice_bytes;     /* the pairs that one round replaces */
    size_t rules_bytes;      /* the grammar */
    size_t chunks_bytes;     /* the chunks in flight, in every pass */
    size_t cuts_bytes;       /* the cuts that are costed at once, when the pair table is gone */
} pdx_encode_budget;

pdx_encode_budget pdx_budget_encode(size_t encode_bytes);

/* Reordering a segment, step by step. */
typedef struct pdx_reorder_budget {
    pdx_share source;     /* the segment in the given order, whenever it is open */
    size_t bundles_bytes; /* transposing: the postings on their way to disk */
    size_t range_bytes;   /* transposing: the documents whose terms are gathered at once */
    size_t terms_bytes;   /* bisecting: the tables of terms, of all threads together */
    size_t part_bytes;    /* bisecting: a part of the forward index that is loaded */
    size_t pages_bytes;   /* bisecting: the pages in flight of a part that is not */
    size_t names_bytes;   /* rewriting: the cache through which names and lengths are read */
    size_t list_bytes;    /* rewriting: the list that is sorted by its new docids */
} pdx_reorder_budget;

/* The most documents that can be reordered: one for every 8 bytes, after 6 MiB. */
uint64_t pdx_budget_reordered_documents(size_t usable_bytes);
/* `map_bytes` is the size of the map from old docids to new ones. */
pdx_reorder_budget pdx_budget_reorder(size_t usable_bytes, uint32_t documents, size_t map_bytes);

/* The steps of a transaction that go through ids or terms. */
typedef struct pdx_update_budget {
    pdx_share scanned_segment; /* the ids of the one segment that a scan is in */
    pdx_share pending_deletes; /* the bitmaps of the documents to delete */
    size_t duplicates_bytes;   /* the set, and later the sorter, that finds repeated ids */
    size_t id_set_bytes;       /* the set of the ids to delete */
    size_t id_file_bytes;      /* the decompressor of a file of ids to delete */
    pdx_share early_terms;     /* term dictionaries, when new terms are counted beside a scan */
    pdx_share terms;           /* term dictionaries, when new terms are counted alone */
} pdx_update_budget;

pdx_update_budget pdx_budget_update(size_t usable_bytes);

/* The commands that only read an index. */
typedef struct pdx_read_budget {
    pdx_share index;             /* what an index keeps resident for searching */
    size_t query_file_bytes;     /* the decompressor of a query file */
    pdx_share exported_index;    /* what an index keeps resident while it is exported */
    pdx_share verified_segment;  /* the one segment that is being verified */
    size_t verified_freqs_bytes; /* its block-max entries and lengths, resident only if they fit */
} pdx_read_budget;

pdx_read_budget pdx_budget_read(size_t usable_bytes);

/* What a search would like to have. */
typedef struct pdx_search_demand {
    size_t usable_bytes;
    size_t resident_bytes;   /* what the open index already holds */
    size_t block_bytes;      /* the size of the index's blocks */
    unsigned threads;        /* the most threads to run */
    unsigned depth;          /* the most queries in flight on one thread */
    bool matching;           /* whether answers carry their matches, and not only a count */
    bool cache_given;        /* whether the caller chose the cache's size */
    size_t cache_bytes;      /* that size */
    size_t task_extra_bytes; /* what each query in flight needs beside the usual, as for text */
} pdx_search_demand;

typedef struct pdx_search_budget {
    unsigned threads;    /* the threads to run */
    unsigned tasks;      /* the queries in flight on each */
    size_t task_bytes;   /* the working memory of each such query */
    size_t large_bytes;  /* the working memory of the oldest query, should it need more */
    size_t slots;        /* the answers that may wait for their turn to be handed over */
    size_t match_bytes;  /* the matches that each of them may hold */
    size_t roomy_slots;  /* those of them that may hold more */
    size_t roomy_bytes;  /* and how much */
    size_t ahead_blocks; /* the blocks that each query in flight may have read ahead */
    size_t ids_bytes;    /* the ids of the queries so far, by which repeats are found */
    size_t cache_bytes;  /* the block cache; less than was given if that would break the cap */
} pdx_search_budget;

/* Query ids get U/32. Of what they, the index and the query file leave, a quarter is set aside for
 * the cache. Of the rest, the oldest query gets up to 5/8; then tasks get 3/4 and waiting answers
 * 1/4. The cache also gets whatever they do not use. Blocks that are read ahead take half of that
 * at most. A cache size that is given comes before all but their least needs. */
pdx_search_budget pdx_budget_search(const pdx_search_demand *demand);

#endif
