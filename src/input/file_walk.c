/* A depth-first walk with a stack of sorted listings, one for each directory that it is in. A
 * directory is listed whole and closed before its entries are visited, so the walk needs no
 * descriptor for each level. */
#include "input/file_walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "input/listing.h"
#include "input/stream/input.h"

/* A directory that the walk is in. */
typedef struct level {
    pdx_listing listing; /* its entries, of which some have been visited */
    size_t path_bytes;   /* the size of its path, with the final slash */
    dev_t device;        /* with the inode, this identifies it whatever link led to it */
    ino_t inode;
} level;

static level *levels_of(const pdx_file_walk *walk, size_t *count)
{
    *count = walk->levels.size / sizeof(level);
    return (level *)(void *)walk->levels.data;
}

/* Whether a directory is one that the walk is in already, or one that the options skip. */
static bool is_left_out(const pdx_file_walk *walk, const struct stat *directory)
{
    size_t count = 0;
    const level *levels = levels_of(walk, &count);
    for (size_t i = 0; i < count; i++)
        if (levels[i].device == directory->st_dev && levels[i].inode == directory->st_ino)
            return true;
    for (size_t i = 0; i < walk->options->skipped_path_count; i++) {
        struct stat skipped;
        if (stat(walk->options->skipped_paths[i], &skipped) == 0 &&
            skipped.st_dev == directory->st_dev && skipped.st_ino == directory->st_ino)
            return true;
    }
    return false;
}

/* A directory is listed with a slash, so that it sorts where the paths of its files do. */
static bool list_entry(pdx_listing *listing, DIR *directory, const struct dirent *entry,
                       pdx_error *err)
{
    if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
        return true;
    bool is_directory = entry->d_type == DT_DIR;
    struct stat status;
    if (entry->d_type == DT_LNK || entry->d_type == DT_UNKNOWN)
        is_directory =
            fstatat(dirfd(directory), entry->d_name, &status, 0) == 0 && S_ISDIR(status.st_mode);
    char name[PDX_LISTED_NAME_BYTES];
    (void)snprintf(name, sizeof name, "%s%s", entry->d_name, is_directory ? "/" : "");
    return pdx_listing_add(listing, name, err);
}

static bool list_directory(pdx_listing *listing, const char *path, pdx_error *err)
{
    DIR *directory = opendir(path);
    if (directory == NULL)
        return pdx_fail_errno(err, errno, "cannot read %s", path);
    bool ok = true;
    while (ok) {
        errno = 0;
        const struct dirent *entry = readdir(directory);
        if (entry == NULL && errno == 0)
            break;
        ok = entry != NULL ? list_entry(listing, directory, entry, err)
                           : pdx_fail_errno(err, errno, "cannot read %s", path);
    }
    (void)closedir(directory);
    return ok && pdx_listing_sort(listing, err);
}

/* Replaces all but the first `kept_bytes` of the path. */
static bool set_path(pdx_file_walk *walk, size_t kept_bytes, const char *rest, pdx_error *err)
{
    walk->path.size = kept_bytes;
    if (!pdx_buffer_append(&walk->path, rest, strlen(rest) + 1, err))
        return false;
    walk->path.size--;
    return true;
}

/* Lists the directory at the walk's path, and pushes it on the stack. */
static bool enter(pdx_file_walk *walk, const struct stat *status, pdx_error *err)
{
    PDX_ASSERT(walk->path.size > 0);
    if (is_left_out(walk, status))
        return true;
    if (walk->path.data[walk->path.size - 1] != '/' && !set_path(walk, walk->path.size, "/", err))
        return false;
    walk->spill.dir = walk->options->temp_dir;
    size_t most_bytes = pdx_budget_reader(walk->options->memory_bytes).listing_bytes;
    level entered = {{.spill = &walk->spill, .most_bytes = most_bytes},
                     walk->path.size,
                     status->st_dev,
                     status->st_ino};
    if (list_directory(&entered.listing, (const char *)walk->path.data, err) &&
        pdx_buffer_append(&walk->levels, &entered, sizeof entered, err))
        return true;
    pdx_listing_free(&entered.listing);
    return false;
}

/* Moves to the next entry of the innermost directory that has one left, or else to the next input.
 * Sets file->path, which is NULL at the end, and file->named. */
static bool next_path(pdx_file_walk *walk, pdx_found_file *file, pdx_error *err)
{
    *file = (pdx_found_file){0};
    size_t count = 0;
    for (level *levels = levels_of(walk, &count); count > 0; count--) {
        level *inner = &levels[count - 1];
        char name[PDX_LISTED_NAME_BYTES];
        if (!pdx_listing_next(&inner->listing, name, err) ||
            !set_path(walk, inner->path_bytes, name, err))
            return false;
        if (name[0] != '\0')
            break;
        pdx_listing_free(&inner->listing);
        walk->levels.size -= sizeof(level);
    }
    file->named = count == 0;
    if (file->named && walk->next_input == walk->options->input_count)
        return true;
    if (file->named && !set_path(walk, 0, walk->options->inputs[walk->next_input++], err))
        return false;
    file->path = (const char *)walk->path.data;
    return true;
}

bool pdx_file_walk_next(pdx_file_walk *walk, pdx_found_file *file, pdx_error *err)
{
    while (next_path(walk, file, err)) {
        struct stat status;
        if (file->path == NULL || (file->named && pdx_is_stdin(file->path)))
            return true;
        if (stat(file->path, &status) != 0) {
            if (!file->named && (errno == ENOENT || errno == ELOOP || errno == ENOTDIR))
                continue; /* a link that leads nowhere */
            return pdx_fail_errno(err, errno, "cannot read %s", file->path);
        }
        if (S_ISDIR(status.st_mode)) {
            if (!enter(walk, &status, err))
                return false;
        } else if (S_ISREG(status.st_mode)) {
            *file = (pdx_found_file){file->path, file->named, true, (uint64_t)status.st_size,
                                     status.st_mtim};
            return true;
        } else if (file->named) {
            return true;
        }
    }
    return false;
}

void pdx_file_walk_close(pdx_file_walk *walk)
{
    size_t count = 0;
    level *levels = levels_of(walk, &count);
    for (size_t i = 0; i < count; i++)
        pdx_listing_free(&levels[i].listing);
    pdx_buffer_free(&walk->levels);
    pdx_buffer_free(&walk->path);
    pdx_spill_close(&walk->spill);
}

bool pdx_inputs_survey(const pdx_reader_options *options, pdx_survey *survey, pdx_error *err)
{
    *survey = (pdx_survey){.complete = true};
    pdx_file_walk walk = {.options = options};
    pdx_found_file file;
    while (pdx_file_walk_next(&walk, &file, err) && file.path != NULL) {
        survey->total_bytes += file.size_bytes;
        survey->complete &= file.regular;
    }
    pdx_file_walk_close(&walk);
    return !pdx_failed(err);
}

bool pdx_inputs_check(const char *const *inputs, size_t input_count, pdx_error *err)
{
    for (size_t i = 0; i < input_count; i++)
        if (!pdx_is_stdin(inputs[i]) && faccessat(AT_FDCWD, inputs[i], R_OK, AT_EACCESS) != 0)
            return pdx_fail_errno(err, errno, "cannot read %s", inputs[i]);
    return true;
}
