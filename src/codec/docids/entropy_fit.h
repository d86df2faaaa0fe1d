/* The pass between training and encoding for the `repair` codec: it brings the sequence to the cut
 * grammar, and counts every token in its context, so that the codes fit exactly what is written. */
#ifndef PDX_CODEC_DOCIDS_ENTROPY_FIT_H
#define PDX_CODEC_DOCIDS_ENTROPY_FIT_H

#include "codec/docids/training.h"

/* The caller frees the model, even on failure. */
bool pdx_entropy_fit(pdx_entropy_model *model, pdx_sequence *sequence, const pdx_training *training,
                     uint32_t documents, const pdx_worker_pool *pool, pdx_error *err);

#endif
