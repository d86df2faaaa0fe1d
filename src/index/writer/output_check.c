/* Names prove nothing, since links and ".." give a file any number of them. So a file that exists
 * is known by its device and inode, and one that does not by those of the directory in which it
 * would be created, and its name there. */
#include "index/writer/output_check.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "index/segment/manifest.h"

enum { MOST_LINKS = 40 }; /* as in Linux */

/* Where a path leads. */
typedef struct place {
    bool exists;
    struct stat status; /* of the file if it exists, and otherwise of its directory, or zero */
    char directory[PATH_MAX]; /* holds the file once all links are followed; empty for a stream */
    char name[PATH_MAX];      /* the file's name there */
} place;

/* `stream` is the descriptor that "-" stands for. A link to nothing is followed too, since opening
 * it for writing creates its target. */
static void locate(const char *path, int stream, place *at)
{
    char current[PATH_MAX];
    char scratch[PATH_MAX];
    memset(at, 0, sizeof *at);
    if (path == NULL || strcmp(path, "-") == 0) {
        at->exists = fstat(stream, &at->status) == 0;
        return;
    }
    at->exists = stat(path, &at->status) == 0;
    int size = snprintf(current, sizeof current, "%s", path);
    for (int links = 0; size < PATH_MAX && links <= MOST_LINKS; links++) {
        (void)snprintf(at->directory, sizeof at->directory, "%s",
                       dirname(memcpy(scratch, current, sizeof scratch)));
        (void)snprintf(at->name, sizeof at->name, "%s",
                       basename(memcpy(scratch, current, sizeof scratch)));
        ssize_t target_bytes = readlink(current, scratch, sizeof scratch - 1);
        if (target_bytes <= 0)
            break;
        scratch[target_bytes] = '\0';
        size = scratch[0] == '/'
                   ? snprintf(current, sizeof current, "%s", scratch)
                   : snprintf(current, sizeof current, "%s/%s", at->directory, scratch);
    }
    if (!at->exists && stat(at->directory, &at->status) != 0)
        at->status = (struct stat){0};
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_ino != 0 && a->st_ino == b->st_ino && a->st_dev == b->st_dev;
}

static bool leads_to(const void *context, const pdx_entry *entry)
{
    struct stat status;
    return stat(entry->path, &status) == 0 && is_same_file(&status, context);
}

static bool check_input(const char *shown, const place *out, const char *input, pdx_error *err)
{
    place in;
    locate(input, STDIN_FILENO, &in);
    if (in.exists == out->exists && is_same_file(&in.status, &out->status) &&
        (in.exists || strcmp(in.name, out->name) == 0))
        return pdx_fail(err, PDX_ERR_USAGE,
                        "cannot write %s: it is the same file as %s, which this command also uses",
                        shown, strcmp(input, "-") == 0 ? "stdin" : input);
    return !in.exists || !out->exists || !S_ISDIR(in.status.st_mode) ||
           !pdx_entries_any(input, leads_to, &out->status) ||
           pdx_fail(err, PDX_ERR_USAGE, "cannot write %s: it is a file of %s", shown, input);
}

/* A hard link may lead to a file of any index, and only its content can tell. */
static bool check_indexes(const char *path, const place *out, pdx_error *err)
{
    bool inside = false;
    pdx_error unreadable = {0};
    pdx_entry entry = {path, out->name, out->status};
    if (!pdx_manifest_exists(out->directory, &inside, &unreadable) &&
        unreadable.code == PDX_ERR_MEMORY)
        pdx_error_adopt(err, &unreadable);
    else if (inside)
        pdx_error_set(err, PDX_ERR_USAGE, 0, "cannot write %s: it lies inside the index %s", path,
                      out->directory);
    else if (out->exists && (pdx_entry_is_manifest(&entry) || pdx_entry_has_blocks(&entry)))
        pdx_error_set(err, PDX_ERR_USAGE, 0, "cannot write %s: it is a file of an index", path);
    return !pdx_failed(err);
}

bool pdx_check_output(const char *path, const char *const *inputs, size_t input_count,
                      pdx_error *err)
{
    place out;
    locate(path, STDOUT_FILENO, &out);
    bool is_stdout = path == NULL || strcmp(path, "-") == 0;
    if (out.exists && !S_ISREG(out.status.st_mode))
        return true;
    if (!is_stdout && !check_indexes(path, &out, err))
        return false;
    for (size_t i = 0; i < input_count; i++)
        if (inputs[i] != NULL && !check_input(is_stdout ? "stdout" : path, &out, inputs[i], err))
            return false;
    return true;
}
