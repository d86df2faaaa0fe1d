/* The run being gathered in memory: a hash table from terms to their joined fragments. A term costs
 * its bytes and about 45 more. */
#ifndef PDX_EXTSORT_TABLE_H
#define PDX_EXTSORT_TABLE_H

#include "extsort/chain.h"
#include "extsort/fragment.h"
#include "extsort/run.h"
#include "extsort/term_sort.h"

enum { PDX_TABLE_GROUP = 64 }; /* how many fragments are best added at once */

/* Starts with only the first two members set, and holds no memory while it is empty. */
typedef struct pdx_table {
    pdx_index_options index_options;
    size_t memory_bytes;   /* its budget, exceeded only by a single fragment that is larger */
    size_t limit_bytes;    /* the most that arena and slots may take together */
    pdx_chain_arena arena; /* holds the terms and their chains */
    pdx_term_ref *slots;   /* keyed by hash, probed linearly; offset 0 is empty */
    size_t slot_count;     /* a power of two */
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
