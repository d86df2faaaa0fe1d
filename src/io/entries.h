/* Goes through the entries of a directory, and looks into them to tell who made them. Symbolic
 * links are never followed. */
#ifndef PDX_IO_ENTRIES_H
#define PDX_IO_ENTRIES_H

#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

#include "base/error.h"

typedef struct pdx_entry {
    const char *path;   /* with the directory */
    const char *name;   /* without it */
    struct stat status; /* of the entry itself, even if it is a link */
} pdx_entry;

typedef bool pdx_entry_fn(const void *context, const pdx_entry *entry);

/* Whether `test` holds for any entry of the directory. */
bool pdx_entries_any(const char *directory, pdx_entry_fn *test, const void *context);
/* Removes the regular files for which `test` holds, as far as it can. */
void pdx_entries_remove(const char *directory, pdx_entry_fn *test, const void *context);

/* False unless the entry is a regular file that has these bytes. */
bool pdx_entry_read(const pdx_entry *entry, uint64_t offset, void *data, size_t size_bytes);
/* Whether the entry is a file of blocks as io/block.h describes them. Either its first or its last
 * block must have the right checksum, so most damaged files are recognised too. */
bool pdx_entry_has_blocks(const pdx_entry *entry);

#endif
