/* The members of tar and zip archives, read with libarchive. That library is loaded when the first
 * archive is met, as its own dependencies would slow the start of every command. */
#ifndef PDX_INPUT_STREAM_ARCHIVE_H
#define PDX_INPUT_STREAM_ARCHIVE_H

#include "input/stream/input.h"

typedef struct pdx_archive pdx_archive;

/* These judge by the first bytes of a file, of which a tar header needs 512. */
bool pdx_is_tar(pdx_bytes head);
bool pdx_is_zip(pdx_bytes head);

/* Which members are passed over without a word. */
typedef struct pdx_member_filter {
    bool (*leaves_out)(const void *context, const char *name); /* gets ARCHIVE/MEMBER */
    const void *context;
} pdx_member_filter;

/* Reads the top layer of `input`, which outlives the archive. */
pdx_archive *pdx_archive_open(pdx_input *input, pdx_member_filter filter, pdx_error *err);
/* Pops the previous member, pushes the next regular file and names the input ARCHIVE/MEMBER.
 * False at the end, and on failure. */
bool pdx_archive_next(pdx_archive *archive, pdx_error *err);
void pdx_archive_close(pdx_archive *archive);

#endif
