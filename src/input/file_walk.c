/* A depth-first walk with a stack of sorted listings, one for each directory that it is in. A
 * directory is listed whole and closed before its entries are visited, so the walk needs no
 * descriptor for each level. */
#include "input/file_walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "base/budget.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "base/threads.h"
#include "input/excludes.h"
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

/* Whether stat failed because a link leads nowhere, or a file is gone. */
static bool is_absent(int failure)
{
    return failure == ENOENT || failure == ELOOP || failure == ENOTDIR;
}

/* Lists directories and regular files. A directory gets a slash, so that it sorts where the paths
 * of its files do. What cannot be examined is listed as a file, and fails when its turn comes. */
static bool list_entry(pdx_listing *listing, DIR *directory, const struct dirent *entry,
                       pdx_error *err)
{
    unsigned type = entry->d_type;
    struct stat status;
    if (type == DT_LNK || type == DT_UNKNOWN)
        type = fstatat(dirfd(directory), entry->d_name, &status, 0) == 0 ? IFTODT(status.st_mode)
                                                                         : DT_REG;
    if ((type != DT_DIR && type != DT_REG) || strcmp(entry->d_name, ".") == 0 ||
        strcmp(entry->d_name, "..") == 0)
        return true;
    bool is_directory = type == DT_DIR;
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
    file->root_bytes = strlen(walk->options->inputs[walk->next_input - 1]);
    return true;
}

bool pdx_file_walk_next(pdx_file_walk *walk, pdx_found_file *file, pdx_error *err)
{
    while (next_path(walk, file, err)) {
        if (file->path == NULL || (file->named && pdx_is_stdin(file->path)))
            return true;
        if (!file->named && pdx_is_excluded(walk->options, file->path, file->root_bytes))
            continue;
        file->regular = !file->named && walk->path.data[walk->path.size - 1] != '/';
        if (file->regular)
            return true;
        struct stat status;
        if (stat(file->path, &status) != 0) {
            if (!file->named && is_absent(errno))
                continue;
            return pdx_fail_errno(err, errno, "cannot read %s", file->path);
        }
        if (!S_ISDIR(status.st_mode)) {
            file->regular = S_ISREG(status.st_mode);
            return true;
        }
        if (!enter(walk, &status, err))
            return false;
    }
    return false;
}

bool pdx_file_measure(pdx_found_file *file, pdx_error *err)
{
    struct stat status;
    if (!file->regular)
        return true;
    if (stat(file->path, &status) != 0)
        return (file->named || !is_absent(errno)) &&
               pdx_fail_errno(err, errno, "cannot read %s", file->path);
    file->size_bytes = (uint64_t)status.st_size;
    file->modified = status.st_mtim;
    return true;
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

/* A survey in progress. Its threads take turns at the walk, and measure files side by side. */
typedef struct surveying {
    pthread_mutex_t lock; /* guards the other members */
    pdx_file_walk walk;
    pdx_survey *found;
} surveying;

/* Copies the paths of some more regular files, each with its NUL, and adds up `measured_bytes`. */
static bool take_paths(surveying *run, uint64_t measured_bytes, pdx_buffer *paths, pdx_error *err)
{
    enum { TURN_BYTES = 4096 };
    pdx_found_file file;
    paths->size = 0;
    pthread_mutex_lock(&run->lock);
    run->found->total_bytes += measured_bytes;
    while (paths->size < TURN_BYTES && !pdx_failed(err) &&
           pdx_file_walk_next(&run->walk, &file, err) && file.path != NULL) {
        run->found->complete &= file.regular;
        if (file.regular)
            pdx_buffer_append(paths, file.path, strlen(file.path) + 1, err);
    }
    pthread_mutex_unlock(&run->lock);
    return paths->size > 0 && !pdx_failed(err);
}

static bool survey_files(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)item;
    (void)thread;
    pdx_buffer paths = {0};
    for (uint64_t measured_bytes = 0; take_paths(context, measured_bytes, &paths, err);) {
        measured_bytes = 0;
        for (size_t at = 0; at < paths.size; at += strlen((const char *)paths.data + at) + 1) {
            pdx_found_file file = {(const char *)paths.data + at, .regular = true};
            pdx_file_measure(&file, err);
            measured_bytes += file.size_bytes;
        }
    }
    pdx_buffer_free(&paths);
    return !pdx_failed(err);
}

bool pdx_inputs_survey(const pdx_reader_options *options, pdx_survey *survey, pdx_error *err)
{
    enum { MOST_THREADS = 8 }; /* more would only wait for the walk */
    *survey = (pdx_survey){.complete = true};
    surveying run = {PTHREAD_MUTEX_INITIALIZER, {.options = options}, survey};
    unsigned threads = PDX_CLAMP(options->threads, 1U, (unsigned)MOST_THREADS);
    bool ok = pdx_parallel_for(threads, threads, survey_files, &run, err);
    pdx_file_walk_close(&run.walk);
    return ok;
}

bool pdx_inputs_check(const char *const *inputs, size_t input_count, pdx_error *err)
{
    for (size_t i = 0; i < input_count; i++)
        if (!pdx_is_stdin(inputs[i]) && faccessat(AT_FDCWD, inputs[i], R_OK, AT_EACCESS) != 0)
            return pdx_fail_errno(err, errno, "cannot read %s", inputs[i]);
    return true;
}
