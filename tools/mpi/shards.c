/* Names, claims and removes the directory in which the ranks build their shards. */
#include "shards.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/console.h"
#include "cli/failure.h"
#include "job.h"

static char *concatenate(const char *head, size_t head_bytes, const char *middle, const char *tail)
{
    size_t size_bytes = head_bytes + strlen(middle) + strlen(tail) + 1;
    char *path = job_resize(NULL, size_bytes);
    (void)snprintf(path, size_bytes, "%.*s%s%s", (int)head_bytes, head, middle, tail);
    return path;
}

char *job_shards_directory(const char *index_path)
{
    /* Shards are published by hard links, so they go beside a symbolic link's target. */
    char resolved[PATH_MAX];
    const char *path = realpath(index_path, resolved) != NULL ? resolved : index_path;
    size_t size = strlen(path);
    while (size > 1 && path[size - 1] == '/')
        size--;
    return concatenate(path, size, ".", "pairdex-shards");
}

char *job_shard_path(const char *directory, int shard, int shards)
{
    char name[32];
    (void)snprintf(name, sizeof name, "%d-of-%d", shard, shards);
    return concatenate(directory, strlen(directory), "/", name);
}

/* Ranks that saw each other's shards as input would not agree on how to split it. */
static bool check_outside_inputs(const char *directory, const cli_args *args, pairdex_error *error)
{
    char inner[PATH_MAX], outer[PATH_MAX];
    if (realpath(directory, inner) == NULL)
        return cli_fail_errno(error, errno, "cannot resolve %s", directory);
    for (size_t i = 1; i < args->operand_count; i++) {
        size_t size = realpath(args->operands[i], outer) != NULL ? strlen(outer) : 0;
        if (size > 0 && strncmp(inner, outer, size) == 0 && (inner[size] == '/' || size == 1))
            return cli_fail_usage(error, "%s lies inside the input %s; build it somewhere else",
                                  args->operands[0], args->operands[i]);
    }
    return true;
}

/* The size of the shard's name "I-of-N" with which `name` starts, or 0 if it is neither that nor
 * the name of the shard's staging directory. */
static size_t shard_name_bytes(const char *name)
{
    static const char digits[] = "0123456789", middle[] = "-of-", staging[] = ".pairdex-new";
    size_t first = strspn(name, digits);
    if (first == 0 || strncmp(name + first, middle, strlen(middle)) != 0)
        return 0;
    size_t second = strspn(name + first + strlen(middle), digits);
    size_t size = first + strlen(middle) + second;
    return second > 0 && (name[size] == '\0' || strncmp(name + size, staging, strlen(staging)) == 0)
               ? size
               : 0;
}

/* A job replaces and removes the indexes in its directory, so one that exists must be what an
 * earlier job left: no link, and nothing in it but the directories of shards. */
static bool check_own(const char *directory, pairdex_error *error)
{
    struct stat status;
    DIR *listing =
        lstat(directory, &status) == 0 && S_ISDIR(status.st_mode) ? opendir(directory) : NULL;
    bool own = listing != NULL;
    for (const struct dirent *entry; own && (entry = readdir(listing)) != NULL;)
        own = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
              (shard_name_bytes(entry->d_name) > 0 &&
               (fstatat(dirfd(listing), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
                S_ISDIR(status.st_mode)));
    if (listing != NULL)
        (void)closedir(listing);
    return own ||
           cli_fail(error, PAIRDEX_ERROR_INPUT,
                    "%s exists and is not a directory of Pairdex shards, so it is left alone",
                    directory);
}

int job_shards_claim(const char *directory, const cli_args *args, pairdex_error *error)
{
    bool created = mkdir(directory, 0777) == 0;
    bool found = !created && errno == EEXIST;
    if (found && !check_own(directory, error))
        return -1;
    int fd = created || found ? open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (fd < 0) {
        cli_error_set(error, PAIRDEX_ERROR_IO, errno, "cannot create %s", directory);
        return -1;
    }
    /* Other failures mean a file system without locks on directories. */
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        cli_error_set(error, PAIRDEX_ERROR_BUSY, 0, "another job is building %s",
                      args->operands[0]);
    else if (check_outside_inputs(directory, args, error))
        return fd;
    else if (created)
        (void)rmdir(directory);
    (void)close(fd);
    return -1;
}

void job_shards_remove(const char *directory)
{
    struct dirent **entries = NULL;
    int count = scandir(directory, &entries, NULL, NULL);
    for (int i = 0; i < count; i++) {
        char *name = entries[i]->d_name;
        if (shard_name_bytes(name) > 0) {
            /* What a killed rank left has a suffix, and goes with the index that it was to be. */
            name[shard_name_bytes(name)] = '\0';
            char *path = concatenate(directory, strlen(directory), "/", name);
            (void)pairdex_remove(path, NULL);
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    if (rmdir(directory) != 0)
        cli_console_warn("cannot remove %s, which is no longer needed: %s", directory,
                         strerror(errno));
}
