/* Decodes the last merge of a sort into a stream of postings. */
#ifndef PDX_EXTSORT_STREAM_H
#define PDX_EXTSORT_STREAM_H

#include "extsort/merge.h"

/* Takes no ownership of the merge, which outlives it. Free it with pdx_free. */
pdx_postings *pdx_stream_create(pdx_merge *merge, pdx_index_options index_options, pdx_error *err);

#endif
