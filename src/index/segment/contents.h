/* What an index keeps of its documents beside their terms: stored text, fields and impacts. A build
 * fixes these settings, and every later change must agree with them. */
#ifndef PDX_INDEX_SEGMENT_CONTENTS_H
#define PDX_INDEX_SEGMENT_CONTENTS_H

#include "index/segment/manifest.h"

/* As the user gave them. */
typedef struct pdx_contents_options {
    bool store;
    const char *stored_fields, *fields; /* names with commas between them, or NULL */
    bool impacts;
    double impact_scale; /* what weights are multiplied by; 0 if it is not given */
} pdx_contents_options;

/* For a new index, whose `index_options` are set. Impacts raise those to frequencies. */
bool pdx_contents_create(pdx_manifest *manifest, const pdx_contents_options *options,
                         pdx_error *err);
/* For a change to the index at `path`: fails if an option is given that differs from its own. */
bool pdx_contents_keep(const pdx_manifest *manifest, const char *path,
                       const pdx_contents_options *options, pdx_error *err);
/* For merging and joining: fails unless the two indexes have the same settings. */
bool pdx_contents_agree(const pdx_manifest *first, const char *first_path,
                        const pdx_manifest *other, const char *other_path, pdx_error *err);

#endif
