/* The occurrences of terms that an inverter has noted, and their way into a packet. */
#ifndef PDX_EXTSORT_OCCURRENCES_H
#define PDX_EXTSORT_OCCURRENCES_H

#include "analysis/lexicon.h"
#include "extsort/fragment.h"
#include "postings/field_names.h"

/* An occurrence is (term number << PDX_OCCURRENCE_DOC_BITS) | (document - first_doc). */
enum { PDX_OCCURRENCE_DOC_BITS = 16 };

/* Consecutive occurrences in one field. They start where the stretch before ends. */
typedef struct pdx_field_stretch {
    uint32_t end; /* the index after the last of them */
    uint32_t field;
} pdx_field_stretch;

typedef struct pdx_occurrences {
    pdx_index_options index_options;
    uint32_t first_doc;  /* the document of the first occurrence */
    size_t count;        /* of the occurrences */
    uint32_t *noted;     /* they themselves, in text order */
    uint32_t *positions; /* of each; NULL without PDX_INDEX_POSITIONS */
    /* The sort's counter for each term number. It is all zero after each sort, and the inverter
     * may use it until the next. */
    uint32_t *by_term;
    uint16_t *sorted_docs;      /* the documents of the occurrences, grouped by term */
    uint32_t *sorted_positions; /* their positions, in the same order */
    /* The rest is zero in an index without fields. */
    const pdx_field_names *names;
    pdx_field_stretch *stretches; /* they cover all occurrences */
    size_t stretch_count;
    uint8_t *sorted_fields; /* the field of each of `sorted_docs` */
} pdx_occurrences;

/* Appends a fragment to the packet for each term and field that occurs, and forgets the
 * occurrences. The lexicon spells out their terms. */
bool pdx_occurrences_put(pdx_occurrences *held, const pdx_lexicon *lexicon, pdx_packet *packet,
                         pdx_error *err);

#endif
