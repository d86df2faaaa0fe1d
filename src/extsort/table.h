/* The run being gathered: a hash table from terms to their joined fragments, all in one arena.
 *
 * It is far larger than the processor's cache, so fragments come in groups and each memory access
 * is prefetched for the whole group. It is at most half full, which lets the terms be sorted in its
 * own slots. A term costs its bytes and about 45 more. */
#ifndef PDX_EXTSORT_TABLE_H
#define PDX_EXTSORT_TABLE_H

#include "extsort/chain.h"
#include "extsort/fragment.h"
#include "extsort/run.h"
#include "extsort/term_sort.h"

enum { PDX_TABLE_GROUP = 64 };

/* Starts with only the first two members set, and holds no memory while it is empty. */
typedef struct pdx_table {
    pdx_index_options index_options;
    size_t memory_bytes; /* exceeded only by a single fragment that is larger */
    size_t limit_bytes;  /* for arena and slots together */
    pdx_arena arena;
    pdx_term_ref *slots; /* keyed by hash, probed linearly; offset 0 is empty */
    size_t slot_count;
    size_t term_count;
} pdx_table;

/* Adds the first *taken of up to PDX_TABLE_GROUP fragments: all, unless the table is full. An empty
 * table takes at least one. */
bool pdx_table_add(pdx_table *table, const pdx_fragment *fragments, size_t count, size_t *taken,
                   pdx_error *err);
/* Puts the terms in order. Nothing can be added afterwards, until the table is cleared. */
void pdx_table_sort(pdx_table *table, unsigned threads);
/* Writes the sorted terms [from, until). */
bool pdx_table_write(const pdx_table *table, size_t from, size_t until, pdx_run_writer *out,
                     pdx_error *err);
void pdx_table_clear(pdx_table *table);

#endif
