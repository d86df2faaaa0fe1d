/* The patterns of --exclude, which follow the rules of .gitignore files:
 *
 *     *.log         no slash: any file or directory of that name, at any depth
 *     build/        a slash at the end: only a directory
 *     docs/old      a slash elsewhere: that path, below the input's directory or inside the archive
 *     /README       likewise, so only at the top; ./README is the same
 *
 * Within a name `*`, `?` and `[a-z]` are the shell's, but also match a leading period. A name that
 * is just two stars stands for any number of directories. As with tar, a pattern with a slash may
 * also spell the path from its very beginning, input included. */
#ifndef PDX_INPUT_EXCLUDES_H
#define PDX_INPUT_EXCLUDES_H

#include "input/options.h"

/* Whether a pattern matches the path, which ends in a slash if it is a directory's. Its first
 * `root_bytes` name the input. The directories that it passes through are not tested. */
bool pdx_is_excluded(const pdx_reader_options *options, const char *path, size_t root_bytes);
/* Likewise for ARCHIVE/MEMBER, where ARCHIVE has `archive_bytes`. It is also excluded if any of the
 * member's directories is. */
bool pdx_is_member_excluded(const pdx_reader_options *options, const char *path, size_t root_bytes,
                            size_t archive_bytes);

#endif
