/* The code analyzer's fast path. */
#ifndef PDX_ANALYSIS_ASCII_WORDS_H
#define PDX_ANALYSIS_ASCII_WORDS_H

#include "analysis/ascii_edges.h"

/* The `finish_ascii` of the code analyzer. */
void pdx_code_finish_ascii(pdx_edges *edges, const uint8_t *text);

#endif
