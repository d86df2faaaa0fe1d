/* A set of stop words, searched by bisection. It starts zeroed. */
#ifndef PDX_ANALYSIS_STOP_H
#define PDX_ANALYSIS_STOP_H

#include "analysis/analyzer.h"

typedef struct pdx_stop_set {
    pdx_buffer words;   /* each a size byte and the word */
    pdx_buffer offsets; /* 32 bits each, in the words' order */
} pdx_stop_set;

size_t pdx_stop_count(const pdx_stop_set *set);
pdx_bytes pdx_stop_word(const pdx_stop_set *set, size_t rank);
bool pdx_stop_has(const pdx_stop_set *set, pdx_bytes word);
/* Whether adding the word would stay within the limits of words.h. */
bool pdx_stop_fits(const pdx_stop_set *set, pdx_bytes word);
/* The word must fit, and be new. */
bool pdx_stop_add(pdx_stop_set *set, pdx_bytes word, pdx_error *err);
bool pdx_stop_load(pdx_stop_set *set, const char *path, const pdx_observer *observer,
                   pdx_error *err);
void pdx_stop_free(pdx_stop_set *set);

#endif
