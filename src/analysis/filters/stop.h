/* A set of stop words, searched by bisection. It starts zeroed. */
#ifndef PDX_ANALYSIS_FILTERS_STOP_H
#define PDX_ANALYSIS_FILTERS_STOP_H

#include "analysis/scanner.h"
#include "base/buffer.h"
#include "base/observer.h"

enum {
    PDX_MAX_STOP_WORDS = 20000,
    PDX_MAX_STOP_BYTES = 256 * 1024, /* of all stop words together */
};

typedef struct pdx_stop_set {
    pdx_buffer tokens; /* the stop words in the order they came, each after a byte with its size */
    pdx_buffer
        offsets; /* where each starts in `tokens`, as 32 bits, in the stop words' byte order */
} pdx_stop_set;

size_t pdx_stop_count(const pdx_stop_set *set);
/* The stop word that has `rank` others before it in byte order. */
pdx_bytes pdx_stop_word(const pdx_stop_set *set, size_t rank);
bool pdx_stop_has(const pdx_stop_set *set, pdx_bytes token);
/* Whether adding the token would stay within the limits above. */
bool pdx_stop_fits(const pdx_stop_set *set, pdx_bytes token);
/* The token must fit, and not be in the set. */
bool pdx_stop_add(pdx_stop_set *set, pdx_bytes token, pdx_error *err);
/* Adds the 33 words of Lucene's English analyzer to an empty set. */
bool pdx_stop_add_english(pdx_stop_set *set, pdx_error *err);
/* Fills an empty set with every token that `kind` finds in the file, but for comments, which run
 * from `#` or `|` to the end of the line. If no file has that name, "english" is the words above.
 */
bool pdx_stop_load(pdx_stop_set *set, const pdx_analyzer_kind *kind, bool fold_accents,
                   const char *path, const pdx_observer *observer, pdx_error *err);
void pdx_stop_free(pdx_stop_set *set);

#endif
