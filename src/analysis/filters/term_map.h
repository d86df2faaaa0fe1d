/* Maps the numbers of a lexicon's tokens to those of their terms, for an analyzer that folds
 * accents, has stop words or stems. It does that work once for a token, not at each occurrence. */
#ifndef PDX_ANALYSIS_FILTERS_TERM_MAP_H
#define PDX_ANALYSIS_FILTERS_TERM_MAP_H

#include "analysis/analyzer.h"
#include "analysis/token_table.h"

enum { PDX_STOP_NUMBER = 0 }; /* stands for every stop word */

typedef struct pdx_term_map pdx_term_map;

/* The terms are numbered in the same table as the tokens. That and the analyzer outlive the map. */
pdx_term_map *pdx_term_map_create(const pdx_analyzer *analyzer, pdx_token_table *table,
                                  pdx_error *err);
void pdx_term_map_free(pdx_term_map *map);
/* For a table of this capacity. */
size_t pdx_term_map_memory_bytes(size_t capacity);

/* Replaces up to PDX_MOST_WINDOW_TOKENS numbers. The table must have room for a term for each. */
bool pdx_term_map_apply(pdx_term_map *map, uint16_t *numbers, size_t count, pdx_error *err);
/* To be called just before the table is cleared. */
void pdx_term_map_clear(pdx_term_map *map);

#endif
