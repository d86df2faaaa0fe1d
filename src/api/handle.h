/* An open index, and how each call on it gets its share of the equipment. */
#ifndef PDX_API_HANDLE_H
#define PDX_API_HANDLE_H

#include "api/common.h"
#include "query/batch/equipment.h"

struct pairdex_index {
    pdx_index index;                  /* the snapshot that was opened */
    pdx_resources resources;          /* what its searches may use */
    bool direct_refused;              /* direct I/O was asked for, and the file system refused it */
    pdx_equipment *_Atomic equipment; /* NULL until the first search */
    /* The equipment's lock guards these two. */
    bool has_bounds; /* the score bounds are resident, or are known not to fit */
    bool has_text;   /* what reading stored text makes resident is counted */
    /* These follow them. Any thread may read them. */
    _Atomic uint64_t resident_bytes, opening_bytes;
};

/* What a call needs of an open index. */
typedef struct pdx_api_needs {
    bool bounds;              /* it reads frequencies or positions */
    const char *text_purpose; /* if it reads stored text, the option that an error names */
    bool single;              /* it has a single query */
    pdx_search_demand demand; /* of which the index's own figures are filled in later */
} pdx_api_needs;

/* The caller ends the lease, which it has zeroed, even after a failure. */
bool pdx_api_lease(pairdex_index *open, pdx_api_needs needs, pdx_lease *lease, pdx_error *err);

#endif
