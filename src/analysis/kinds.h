/* The analyzers that this program has, by name and version. */
#ifndef PDX_ANALYSIS_KINDS_H
#define PDX_ANALYSIS_KINDS_H

#include "analysis/scanner.h"

/* The analyzer of an index for which none is chosen. */
#define PDX_DEFAULT_ANALYZER "standard"

enum { PDX_LATEST_VERSION = 0 };

/* NULL if there is no such analyzer, or no such version of it. */
const pdx_analyzer_kind *pdx_analyzer_kind_find(const char *name, uint32_t version);
/* The latest version of the analyzer that a user names, or of the default one for NULL. An unknown
 * name is a usage error that lists the known ones. */
const pdx_analyzer_kind *pdx_analyzer_kind_choose(const char *name, pdx_error *err);

#endif
