/* An open index: the segments that one manifest named, which later commits leave alone. */
#ifndef PDX_INDEX_SEGMENT_INDEX_H
#define PDX_INDEX_SEGMENT_INDEX_H

#include "index/segment/segment.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_index {
    char *path;
    pdx_manifest manifest;
    pdx_segments segments;
    size_t allowed_bytes;
    bool direct; /* all its files took direct I/O */
    bool termdict_resident;
} pdx_index;

/* `how` is as for a segment. What is resident takes at most `share`. Unless
 * the index is to be scanned, its vocabularies become resident if they fit. */
bool pdx_index_open(pdx_index *index, const char *path, unsigned how, pdx_share share,
                    pdx_error *err);
/* Makes the bounds and lengths resident, if they fit. */
bool pdx_index_load_bounds(pdx_index *index, pdx_error *err);
void pdx_index_close(pdx_index *index);
/* The bytes read to make things resident. */
uint64_t pdx_index_loaded_bytes(const pdx_index *index);

/* After a failure to read what `manifest` names: whether a writer has since replaced it, and so
 * may have removed the file. */
bool pdx_index_has_moved_on(const pdx_manifest *manifest, const char *path);

#endif
