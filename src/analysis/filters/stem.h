/* Snowball stemming. */
#ifndef PDX_ANALYSIS_FILTERS_STEM_H
#define PDX_ANALYSIS_FILTERS_STEM_H

#include "analysis/term.h"
#include "base/error.h"

#define PDX_PORTER "porter"

/* Snowball's own, static name for a language, given as a name or a two-letter ISO 639 code in any
 * case. An unknown one is a usage error that lists the known ones. */
const char *pdx_stem_language(const char *name, pdx_error *err);

/* For one thread at a time. */
typedef struct sb_stemmer pdx_stemmer;

pdx_stemmer *pdx_stemmer_create(const char *language, pdx_error *err);
void pdx_stemmer_free(pdx_stemmer *stemmer);
/* Replaces the term by its stem, which is valid until the next call. A shortened token stays as it
 * is, as does one whose stem would be empty or too long. */
bool pdx_stem(pdx_stemmer *stemmer, pdx_bytes *term, pdx_error *err);

#endif
