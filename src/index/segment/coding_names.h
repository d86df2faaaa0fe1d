/* The names that options and `stats` use for codecs, samplings and bitmap policies. */
#ifndef PDX_INDEX_SEGMENT_CODING_NAMES_H
#define PDX_INDEX_SEGMENT_CODING_NAMES_H

#include "base/choice.h"
#include "index/segment/manifest.h"

/* Sets *number to the place of `name` in the array `names`, unless `name` is NULL. */
#define PDX_CHOOSE(what, name, names, number, err)                                                 \
    ((name) == NULL || pdx_choose_name(what, name, names, PDX_COUNT_OF(names), number, err))

/* Indexed by pdx_bitmaps. */
extern const char *const pdx_bitmaps_names[];

typedef struct pdx_sampling_name {
    char text[24];
} pdx_sampling_name;

pdx_sampling_name pdx_sampling_name_of(const pdx_coding *coding);
/* Sets what is named, and leaves what is NULL. */
bool pdx_coding_parse(pdx_coding *coding, const char *codec, const char *sampling,
                      const char *bitmaps, pdx_error *err);

#endif
