/* A writer's hold on an index directory, and atomic publishing.
 *
 * Files are written under names that start with "new-", made durable and renamed; renaming the
 * commit file into place then publishes them all at once. A directory that does not exist yet is
 * filled under the name PATH.pairdex-new and renamed at the commit. */
#ifndef PDX_IO_DIRECTORY_H
#define PDX_IO_DIRECTORY_H

#include "base/buffer.h"

typedef struct pdx_directory pdx_directory;

/* Takes the writer's lock, or fails with PDX_ERR_BUSY. Clears unfinished files. */
pdx_directory *pdx_directory_lock(const char *path, pdx_error *err);
/* Unlocks. Files that were not committed are removed. */
void pdx_directory_close(pdx_directory *dir);
/* Where files are written until the commit. */
const char *pdx_directory_path(const pdx_directory *dir);

/* A path for a file to be written; the caller frees it. */
char *pdx_directory_stage(pdx_directory *dir, pdx_error *err);
/* Gives a finished staged file its name. A file that already has the name has the same content. */
bool pdx_directory_adopt(pdx_directory *dir, const char *staged, const char *name, pdx_error *err);
/* Adopts a finished file of another directory on the same file system. */
bool pdx_directory_link(pdx_directory *dir, const char *path, const char *name, pdx_error *err);
bool pdx_directory_commit(pdx_directory *dir, const char *name, const void *data, size_t size_bytes,
                          pdx_error *err);

typedef bool pdx_name_fn(const void *context, const char *name);
/* Removes the files for which `obsolete` holds, as far as it can. */
void pdx_directory_sweep(const char *path, pdx_name_fn *obsolete, const void *context);
/* Whether `test` holds for a name in the directory, a writer's own files aside. */
bool pdx_directory_any(const char *path, pdx_name_fn *test, const void *context);

/* Reads a small file whole. Returns 0 or an errno value; EFBIG if it exceeds `most_bytes`. */
int pdx_read_small_file(const char *path, size_t most_bytes, pdx_buffer *content, pdx_error *err);

#endif
