/* Folds accents, so that café and cafe are one term. */
#ifndef PDX_ANALYSIS_FILTERS_ACCENTS_H
#define PDX_ANALYSIS_FILTERS_ACCENTS_H

#include "analysis/term.h"

/* Gives the token without its accents, in `room` or where it was; the token itself may be in
 * `room`. Letters keep their case. A shortened token stays as it is. */
pdx_bytes pdx_fold_accents(pdx_bytes token, uint8_t room[PDX_MAX_TERM_BYTES]);

#endif
