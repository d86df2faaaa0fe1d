/* Damaged files are found, and never answered from. */
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/compiler.h"
#include "io/block.h"
#include "scene.h"

TestSuite(damage, .init = scene_set);

static void expect_found(const char *file, scene_answers right)
{
    const char *name = strrchr(file, '/') + 1;
    scene_answers got;
    cr_assert_not(pairdex_verify(scene_path(), NULL, NULL, NULL, &scene_error));
    cr_assert(scene_error.code == PAIRDEX_ERROR_CORRUPT &&
                  strstr(scene_error.message, name) != NULL,
              "%s", scene_error.message);
    if (scene_ask(scene_path(), false, &got))
        cr_assert_eq(got.matches, right.matches);
    else
        cr_assert(strstr(scene_error.message, name) != NULL &&
                      strstr(scene_error.message, "block") != NULL,
                  "%s", scene_error.message);
}

typedef void spoiler(const char *path, int fd, const char *bytes, size_t size_bytes,
                     scene_answers right);

static void for_each_file(spoiler *spoil)
{
    scene_answers right;
    glob_t files;
    test_ok(scene_apply(SCENE_MERGE) && scene_apply(SCENE_DELETE) &&
                scene_ask(scene_path(), false, &right),
            &scene_error);
    cr_assert(glob(test_path("home/i/*"), 0, NULL, &files) == 0 && files.gl_pathc == 3);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        size_t size_bytes = 0;
        char *bytes = test_read(files.gl_pathv[i], &size_bytes);
        int fd = open(files.gl_pathv[i], O_WRONLY);
        spoil(files.gl_pathv[i], fd, bytes, size_bytes, right);
        cr_assert(pwrite(fd, bytes, size_bytes, 0) == (ssize_t)size_bytes && close(fd) == 0);
        free(bytes);
    }
    globfree(&files);
}

static size_t flip_step = PDX_ADDRESS_SANITIZER ? 7 : 1;

static void flip_each_byte(const char *path, int fd, const char *bytes, size_t size_bytes,
                           scene_answers right)
{
    for (size_t at = 0; at < size_bytes; at += flip_step) {
        char flipped = (char)(bytes[at] ^ 1 << at % 8);
        cr_assert_eq(pwrite(fd, &flipped, 1, (off_t)at), 1);
        expect_found(path, right);
        cr_assert_eq(pwrite(fd, bytes + at, 1, (off_t)at), 1);
    }
}

static void cut_shorter(const char *path, int fd, const char *bytes, size_t size_bytes,
                        scene_answers right)
{
    (void)bytes;
    for (size_t size = size_bytes; size > 0;) {
        size -= size % 64 < 2 || size < 256 ? 1 : size % 64 - 1;
        cr_assert_eq(ftruncate(fd, (off_t)size), 0);
        expect_found(path, right);
    }
}

Test(damage, every_flipped_byte_is_found)
{
    for_each_file(flip_each_byte);
}

Test(damage, so_is_one_in_a_reordered_segment, .init = scene_set_reordered)
{
    for_each_file(flip_each_byte);
}

/* Its files are larger, and several bytes of each block tell as much as all of them. */
Test(damage, and_in_stored_text_and_id_tables, .init = scene_set_stored)
{
    flip_step = 127;
    for_each_file(flip_each_byte);
}

Test(damage, every_truncation_is_found)
{
    for_each_file(cut_shorter);
}

Test(damage, a_newer_version_is_refused_by_name)
{
    size_t size_bytes = 0;
    char *manifest = test_read(test_path("home/i/manifest"), &size_bytes);
    manifest[8] = 3;
    uint64_t checksum = XXH3_64bits(manifest, size_bytes - sizeof checksum);
    memcpy(manifest + size_bytes - sizeof checksum, &checksum, sizeof checksum);
    test_write("home/i/manifest", manifest, size_bytes);
    free(manifest);
    cr_assert_null(pairdex_open(scene_path(), NULL, NULL, &scene_error));
    cr_assert_not_null(strstr(scene_error.message, "format version 3 needs a newer Pairdex"));
    cr_assert_null(strstr(scene_error.message, "damaged"));
    cr_assert_not(scene_apply(SCENE_ADD));
}
