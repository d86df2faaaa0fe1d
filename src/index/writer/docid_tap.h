/* A stream of postings that also hands its docids to a list writer, as they pass. Whichever thread
 * reads the stream thereby does the list writer's work. */
#ifndef PDX_INDEX_WRITER_DOCID_TAP_H
#define PDX_INDEX_WRITER_DOCID_TAP_H

#include "codec/layout/list_writer.h"
#include "postings/postings.h"

typedef struct pdx_docid_tap {
    pdx_postings postings;  /* the stream to read */
    pdx_postings *source;   /* where its postings come from */
    pdx_list_writer *lists; /* gets every list that is not empty */
    uint64_t documents;     /* all docids must be below this */
    const char *origin;     /* what a message calls the source */
    pdx_bytes term;         /* the current term */
    uint32_t least;         /* the least docid that its list may have next */
} pdx_docid_tap;

/* A read fails if the docids are out of order or out of range, as those of an import may be. */
pdx_docid_tap pdx_docid_tap_of(pdx_postings *source, pdx_list_writer *lists, uint64_t documents,
                               const char *origin);

#endif
