/* Names, claims and removes the directory in which the ranks build their shards. */
#include "shards.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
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

int job_shards_claim(const char *directory, const cli_args *args, pairdex_error *error)
{
    bool created = mkdir(directory, 0777) == 0;
    int fd = created || errno == EEXIST ? open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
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
        if (fnmatch("[0-9]*-of-[0-9]*", name, 0) == 0) {
            /* What a killed rank left has a suffix, and goes with the index that it was to be. */
            name[strcspn(name, ".")] = '\0';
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
