/* Decodes the last merge into a pdx_postings. A posting is held back until the next one shows that
 * its document does not go on in another record. */
#ifndef PDX_EXTSORT_STREAM_H
#define PDX_EXTSORT_STREAM_H

#include "extsort/merge.h"

/* Takes no ownership of the merge, which outlives it. Free it with pdx_free. */
pdx_postings *pdx_stream_create(pdx_merge *merge, pdx_index_options index_options, pdx_error *err);

#endif
