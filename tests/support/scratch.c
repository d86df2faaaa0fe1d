/* Each test's temporary directory, and reading and writing whole files in it. */
#include "support/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { PATH_BYTES = 1024, PATHS = 64 };

static char directory[PATH_BYTES / 2];

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

void test_remove(const char *path)
{
    (void)nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void remove_directory(void)
{
    test_remove(directory);
}

const char *test_dir(void)
{
    if (directory[0] == '\0') {
        const char *parent = getenv("TMPDIR");
        (void)snprintf(directory, sizeof directory, "%s/pairdex-test-XXXXXX",
                       parent != NULL ? parent : "/tmp");
        cr_assert_not_null(mkdtemp(directory));
        cr_assert_eq(atexit(remove_directory), 0);
    }
    return directory;
}

const char *test_path(const char *name)
{
    static char paths[PATHS][PATH_BYTES];
    static unsigned next;
    char *path = paths[next++ % PATHS];
    (void)snprintf(path, PATH_BYTES, "%s/%s", test_dir(), name);
    return path;
}

const char *test_write(const char *name, const void *data, size_t size_bytes)
{
    const char *path = test_path(name);
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file, "cannot create %s", path);
    cr_assert_eq(fwrite(data, 1, size_bytes, file), size_bytes);
    cr_assert_eq(fclose(file), 0);
    return path;
}

char *test_read(const char *path, size_t *size_bytes)
{
    struct stat status;
    cr_assert_eq(stat(path, &status), 0, "cannot find %s", path);
    size_t size = (size_t)status.st_size;
    char *data = calloc(1, size + 1);
    FILE *file = fopen(path, "rb");
    cr_assert(data != NULL && file != NULL);
    cr_assert_eq(fread(data, 1, size, file), size);
    cr_assert_eq(fclose(file), 0);
    if (size_bytes != NULL)
        *size_bytes = size;
    return data;
}
