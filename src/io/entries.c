/* Lists directories, and reads just enough of a file to recognise it. Whatever cannot be read is
 * not recognised, and so is left alone. */
#include "io/entries.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/bytes.h"
#include "io/block.h"
#include "io/system.h"

bool pdx_entries_any(const char *directory, pdx_entry_fn *test, const void *context)
{
    char path[PATH_MAX + NAME_MAX + 2];
    bool found = false;
    DIR *listing = opendir(directory);
    if (listing == NULL)
        return false;
    for (const struct dirent *item; !found && (item = readdir(listing)) != NULL;) {
        pdx_entry entry = {.path = path, .name = item->d_name};
        if (strcmp(entry.name, ".") == 0 || strcmp(entry.name, "..") == 0)
            continue;
        (void)snprintf(path, sizeof path, "%s/%s", directory, entry.name);
        found = fstatat(dirfd(listing), entry.name, &entry.status, AT_SYMLINK_NOFOLLOW) == 0 &&
                test(context, &entry);
    }
    closedir(listing);
    return found;
}

typedef struct removal {
    pdx_entry_fn *test;  /* chooses the files */
    const void *context; /* its first argument */
} removal;

static bool remove_if_chosen(const void *context, const pdx_entry *entry)
{
    const removal *choice = context;
    if (S_ISREG(entry->status.st_mode) && choice->test(choice->context, entry))
        (void)pdx_sys.remove(entry->path);
    return false;
}

void pdx_entries_remove(const char *directory, pdx_entry_fn *test, const void *context)
{
    (void)pdx_entries_any(directory, remove_if_chosen, &(removal){test, context});
}

bool pdx_entry_read(const pdx_entry *entry, uint64_t offset, void *data, size_t size_bytes)
{
    int fd = -1;
    size_t got = 0;
    if (!S_ISREG(entry->status.st_mode) ||
        pdx_open_file(entry->path, O_RDONLY | O_NONBLOCK, &fd) != 0)
        return false;
    int failure = pdx_read_fully(fd, data, size_bytes, offset, &got);
    close(fd);
    return failure == 0 && got == size_bytes;
}

static bool has_block(const pdx_entry *entry, size_t block_bytes, uint64_t block)
{
    uint8_t data[PDX_MAX_BLOCK_BYTES];
    size_t payload_bytes = block_bytes - PDX_CHECKSUM_BYTES;
    return pdx_entry_read(entry, block * block_bytes, data, block_bytes) &&
           pdx_load64(data + payload_bytes) == pdx_block_checksum(data, payload_bytes, block);
}

bool pdx_entry_has_blocks(const pdx_entry *entry)
{
    for (size_t block_bytes = PDX_MIN_BLOCK_BYTES; block_bytes <= PDX_MAX_BLOCK_BYTES;
         block_bytes *= 2) {
        uint64_t blocks = (uint64_t)entry->status.st_size / block_bytes;
        if (blocks > 0 &&
            (has_block(entry, block_bytes, 0) || has_block(entry, block_bytes, blocks - 1)))
            return true;
    }
    return false;
}
