/* What an analyzer holds, for the files that create and store one. */
#ifndef PDX_ANALYSIS_ANALYZER_STATE_H
#define PDX_ANALYSIS_ANALYZER_STATE_H

#include "analysis/filters/stop.h"

struct pdx_analyzer {
    const pdx_analyzer_kind *kind;
    const char *language; /* from pdx_stem_language, so equal languages are equal pointers */
    pdx_stop_set stops;   /* without their accents if those are folded */
    bool fold_accents;    /* tokens lose their accents, before anything else is done to them */
};

#endif
