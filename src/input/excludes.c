/* Matches a path against a pattern one name at a time, with fnmatch for each pair of names. After a
 * mismatch only the last double star needs to take one more name, so the time is at most quadratic.
 */
#include "input/excludes.h"

#include <fnmatch.h>
#include <limits.h>

#include "base/ascii.h"

/* Removes the next name from a path, passing over empty ones and ".". It is empty at the end. */
static pdx_bytes next_name(pdx_bytes *rest)
{
    while (rest->size > 0) {
        pdx_bytes name = pdx_cut(rest, '/');
        if (name.size > 0 && !pdx_is(name, "."))
            return name;
    }
    return *rest;
}

static bool name_matches(pdx_bytes pattern, pdx_bytes name)
{
    char strings[2][PATH_MAX];
    if (name.size == 0 || pattern.size >= PATH_MAX || name.size >= PATH_MAX)
        return false;
    *(char *)mempcpy(strings[0], pattern.data, pattern.size) = '\0';
    *(char *)mempcpy(strings[1], name.data, name.size) = '\0';
    return fnmatch(strings[0], strings[1], 0) == 0;
}

static bool path_matches(pdx_bytes pattern, pdx_bytes path)
{
    /* What follows the last double star, and what follows the names that it has taken. */
    pdx_bytes retried_pattern = {NULL, 0};
    pdx_bytes retried_path = {NULL, 0};
    for (;;) {
        pdx_bytes wanted = next_name(&pattern);
        if (pdx_is(wanted, "**")) {
            /* At the end it matches all inside a directory, and not a file of that name. */
            retried_pattern = pattern = pattern.size > 0 ? pattern : pdx_string("*");
            retried_path = path;
            continue;
        }
        pdx_bytes name = next_name(&path);
        if (wanted.size == 0 && name.size == 0)
            return true;
        if (name_matches(wanted, name))
            continue;
        if (retried_pattern.data == NULL || next_name(&retried_path).size == 0)
            return false;
        pattern = retried_pattern;
        path = retried_path;
    }
}

/* A pattern with a slash is tried from each of three places: the start of the path,
 * the end of the input's name, and the end of the archive's. */
static bool is_matched(const pdx_reader_options *options, pdx_bytes path, size_t root_bytes,
                       size_t archive_bytes)
{
    bool is_directory = pdx_ends_with(path, "/");
    const uint8_t *slash = memrchr(path.data, '/', path.size - is_directory);
    pdx_bytes last = slash != NULL ? pdx_span(slash + 1, path.data + path.size) : path;
    for (size_t i = 0; i < options->exclude_count; i++) {
        pdx_bytes pattern = pdx_string(options->excludes[i]);
        if (pdx_ends_with(pattern, "/") && !is_directory)
            continue;
        while (pdx_ends_with(pattern, "/"))
            pattern.size--;
        bool anchored = memchr(pattern.data, '/', pattern.size) != NULL;
        bool whole = (pattern.data[0] == '/') == (path.data[0] == '/');
        if (anchored ? path_matches(pattern, pdx_after(path, root_bytes)) ||
                           path_matches(pattern, pdx_after(path, archive_bytes)) ||
                           (whole && path_matches(pattern, path))
                     : pattern.size > 0 && path_matches(pattern, last))
            return true;
    }
    return false;
}

bool pdx_is_excluded(const pdx_reader_options *options, const char *path, size_t root_bytes)
{
    return options->exclude_count > 0 &&
           is_matched(options, pdx_string(path), root_bytes, root_bytes);
}

bool pdx_is_member_excluded(const pdx_reader_options *options, const char *path, size_t root_bytes,
                            size_t archive_bytes)
{
    pdx_bytes all = pdx_string(path);
    for (size_t size = archive_bytes + 2; options->exclude_count > 0 && size <= all.size; size++)
        if ((size == all.size || path[size - 1] == '/') &&
            is_matched(options, (pdx_bytes){all.data, size}, root_bytes, archive_bytes))
            return true;
    return false;
}
