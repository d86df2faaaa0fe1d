/* A writer's hold on an index directory, and atomic publishing.
 *
 * Files are written under staged names, made durable and renamed; renaming the commit file into
 * place then publishes them all at once. A directory that does not exist yet is filled under the
 * name PATH.pairdex-new and renamed at the commit. If something that Pairdex did not make has that
 * name, it is left alone, and PATH.pairdex-new-2 is tried, and so on. */
#ifndef PDX_IO_DIRECTORY_H
#define PDX_IO_DIRECTORY_H

#include "base/buffer.h"
#include "base/observer.h"
#include "io/entries.h"

enum { PDX_STAGING_NAMES = 100 };

typedef struct pdx_staging_name {
    char text[32];
} pdx_staging_name;

/* What is appended to a path to name its unfinished form. Attempts count from 0, and end before
 * PDX_STAGING_NAMES. */
pdx_staging_name pdx_staging_suffix(unsigned attempt);

typedef struct pdx_directory pdx_directory;

/* Takes the writer's lock, or fails with PDX_ERR_BUSY, and clears what a killed writer left.
 * `is_index_file` recognises the files that the caller commits, and gets a NULL context. The
 * observer outlives the directory. */
pdx_directory *pdx_directory_lock(const char *path, pdx_entry_fn *is_index_file,
                                  const pdx_observer *observer, pdx_error *err);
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

/* Whether `test`, which gets a NULL context, holds for any entry but a writer's lock and unfinished
 * files. */
bool pdx_directory_any(const char *path, pdx_entry_fn *test);

/* Reads a small file whole. Returns 0 or an errno value; EFBIG if it exceeds `most_bytes`. */
int pdx_read_small_file(const char *path, size_t most_bytes, pdx_buffer *content, pdx_error *err);

#endif
