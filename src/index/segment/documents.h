/* Reads a segment's documents, their names and lengths, outside queries. */
#ifndef PDX_INDEX_SEGMENT_DOCUMENTS_H
#define PDX_INDEX_SEGMENT_DOCUMENTS_H

#include "index/segment/segment.h"

/* Reads in any order. It must not move while it is open. */
typedef struct pdx_document_reader {
    pdx_fetch fetch;          /* reads the blocks of the other three */
    pdx_name_order order;     /* gives a docid's place */
    pdx_docname_reader names; /* gives the name at a place */
    pdx_lengths lengths;      /* gives a docid's length, which is 0 without frequencies */
} pdx_document_reader;

/* With a `cache_bytes` of 0 it reads ahead, for a caller that takes the names in their order. The
 * caller closes it even on failure. */
bool pdx_document_reader_open(pdx_document_reader *reader, const pdx_segment *segment,
                              size_t cache_bytes, pdx_error *err);
void pdx_document_reader_close(pdx_document_reader *reader);

typedef bool pdx_live_document_fn(void *context, uint32_t doc, pdx_bytes id, uint32_t length,
                                  pdx_error *err);
/* Visits the documents that are not deleted, by docid. A length is the sum over all fields, and 0
 * without frequencies. */
bool pdx_segment_documents(const pdx_segment *segment, const pdx_observer *observer,
                           pdx_live_document_fn *visit, void *context, pdx_error *err);
/* Visits them in the order of their names, and with lengths of 0. That is faster if the segment
 * has a name order, and documents with the same name always come in input order. */
bool pdx_segment_names(const pdx_segment *segment, const pdx_observer *observer,
                       pdx_live_document_fn *visit, void *context, pdx_error *err);

#endif
