/* An open index: the segments that one manifest named, which later commits leave alone. */
#ifndef PDX_INDEX_SEGMENT_INDEX_H
#define PDX_INDEX_SEGMENT_INDEX_H

#include "index/segment/segment.h"

/* Closing a zeroed one is harmless. */
typedef struct pdx_index {
    char *path;             /* the index's directory */
    pdx_manifest manifest;  /* as it was at opening */
    pdx_segments segments;  /* all that it names */
    size_t allowed_bytes;   /* the most that they may keep resident */
    pdx_share share;        /* the same, as a part of the cap */
    bool direct;            /* all their files took direct I/O */
    bool termdict_resident; /* their term dictionaries are in memory whole */
} pdx_index;

/* `how` holds PDX_OPEN_ flags. What is resident takes at most `share`. Unless
 * the index is to be scanned, its term dictionaries become resident if they fit. */
bool pdx_index_open(pdx_index *index, const char *path, unsigned how, pdx_share share,
                    pdx_error *err);
/* Before ranking: makes the block-max entries and document lengths resident, if they fit, and the
 * fields' totals exact. */
bool pdx_index_load_bounds(pdx_index *index, pdx_error *err);
/* Before stored text or ids are looked up: counts what that makes resident, and fails if it does
 * not fit. Also fails, naming --store, if the index has no text, which `purpose` needs. */
bool pdx_index_use_text(pdx_index *index, const char *purpose, pdx_error *err);
void pdx_index_close(pdx_index *index);
/* The bytes read to make things resident. */
uint64_t pdx_index_loaded_bytes(const pdx_index *index);

/* After a failure to read what `manifest` names: whether a writer has since replaced it, and so
 * may have removed the file. */
bool pdx_index_has_moved_on(const pdx_manifest *manifest, const char *path);

#endif
