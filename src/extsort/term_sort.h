/* Sorts terms that lie in an arena into byte order. */
#ifndef PDX_EXTSORT_TERM_SORT_H
#define PDX_EXTSORT_TERM_SORT_H

#include "postings/postings.h"

typedef struct pdx_term_ref {
    uint32_t key;    /* free for the caller's use, but the sort overwrites it */
    uint32_t offset; /* where the arena has the term's size in a byte, and then the term */
} pdx_term_ref;

/* The terms are distinct, and 4 bytes after each are readable. `spare` has room for `count`. */
void pdx_terms_sort(pdx_term_ref *refs, pdx_term_ref *spare, size_t count, const uint8_t *arena,
                    unsigned threads);

#endif
