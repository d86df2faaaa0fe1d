/* The analyzers that this program has, by name and version. */
#ifndef PDX_ANALYSIS_KINDS_H
#define PDX_ANALYSIS_KINDS_H

#include "analysis/scanner.h"

/* The analyzer of an index for which none is chosen. */
#define PDX_DEFAULT_ANALYZER "standard"

enum { PDX_LATEST_VERSION = 0 };

/* NULL if there is no such analyzer, or no such version of it. */
const pdx_analyzer_kind *pdx_analyzer_kind_find(const char *name, uint32_t version);

#endif
