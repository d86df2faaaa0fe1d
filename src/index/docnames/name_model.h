/* What all of a segment's names are coded with, and stays in memory: the substrings of their
 * stems, and their endings. name_group.h says what those are. */
#ifndef PDX_INDEX_DOCNAMES_NAME_MODEL_H
#define PDX_INDEX_DOCNAMES_NAME_MODEL_H

#include "codec/strings/substrings.h"

enum { PDX_ENDING_BYTES = 31, PDX_MAX_ENDINGS = 256 };

typedef struct pdx_ending {
    uint8_t bytes[PDX_ENDING_BYTES];
    uint8_t size; /* how many of them count; may be 0 */
} pdx_ending;

typedef struct pdx_name_model {
    /* In a loaded model there is an entry for every code of code_bits bits; the last may be empty.
     */
    pdx_substring *substrings;
    pdx_ending *endings;
    uint32_t substring_count, ending_count; /* the single bytes count as substrings */
    unsigned code_bits;                     /* the width of a substring's code */
} pdx_name_model;

bool pdx_name_model_store(const pdx_name_model *model, pdx_buffer *out, pdx_error *err);
/* The caller frees the model, even on failure. Malformed data gives false without an error. */
bool pdx_name_model_load(pdx_name_model *model, const uint8_t *data, size_t size_bytes,
                         pdx_error *err);
/* For a loaded model. Freeing a zeroed one is harmless. */
void pdx_name_model_free(pdx_name_model *model);
size_t pdx_name_model_bytes(const pdx_name_model *model);

#endif
