/* After each step of a change, the disk is copied as a power loss could leave it: a file that was
 * not synced is empty, and the names made or removed since the directory was synced may be either
 * way, the manifest's independently of the others'. */
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scene.h"

static struct {
    ino_t unsynced[64];
    int images;
    bool parent_synced;
} disk;

static ino_t *find_unsynced(ino_t inode)
{
    for (size_t i = 0; i < sizeof disk.unsynced / sizeof *disk.unsynced; i++)
        if (disk.unsynced[i] == inode)
            return &disk.unsynced[i];
    return NULL;
}

static void copy_files(const char *from, const char *pattern, const char *to)
{
    char name[128];
    glob_t files;
    struct stat status;
    (void)snprintf(name, sizeof name, "%s/%s", from, pattern);
    (void)mkdir(test_path(to), 0777);
    if (glob(test_path(name), 0, NULL, &files) != 0)
        return;
    for (size_t i = 0; i < files.gl_pathc; i++) {
        (void)snprintf(name, sizeof name, "%s%s", to, strrchr(files.gl_pathv[i], '/'));
        cr_assert_eq(stat(files.gl_pathv[i], &status), 0);
        if (find_unsynced(status.st_ino) != NULL)
            test_write(name, "", 0);
        else
            scene_copy_file(files.gl_pathv[i], test_path(name));
    }
    globfree(&files);
}

static void take_images(void)
{
    static const char *const sources[] = {"durable", "home/i"};
    for (int way = 0; way < 4 && access(scene_path(), F_OK) == 0; way++) {
        char name[32];
        (void)snprintf(name, sizeof name, "image%d", disk.images++);
        copy_files(sources[way % 2], "manifest", name);
        copy_files(sources[way / 2], "*.*", name);
    }
}

static ssize_t write_file(int fd, const void *data, size_t size_bytes, off_t offset)
{
    struct stat status;
    if (fstat(fd, &status) == 0 && status.st_nlink > 0 && find_unsynced(status.st_ino) == NULL)
        *find_unsynced(0) = status.st_ino;
    return scene_system.write(fd, data, size_bytes, offset);
}

static int sync_file(int fd)
{
    struct stat status, parent;
    cr_assert(fstat(fd, &status) == 0 && stat(test_path("home"), &parent) == 0);
    if (status.st_ino == parent.st_ino) {
        disk.parent_synced = access(scene_path(), F_OK) == 0;
    } else if (S_ISDIR(status.st_mode)) {
        test_remove(test_path("durable"));
        copy_files("home/i*", "*", "durable");
    } else if (find_unsynced(status.st_ino) != NULL) {
        *find_unsynced(status.st_ino) = 0;
    }
    return 0;
}

static int rename_file(const char *from, const char *to)
{
    int outcome = scene_system.rename(from, to);
    take_images();
    return outcome;
}

static int remove_file(const char *path)
{
    int outcome = scene_system.remove(path);
    take_images();
    return outcome;
}

static void lose_power_in_each_change(void)
{
    for (scene_change change = 0; change < SCENE_CHANGES; change++) {
        scene_reset(change);
        uint64_t before = scene_state(scene_path());
        memset(&disk, 0, sizeof disk);
        test_remove(test_path("durable"));
        copy_files("home/i", "*", "durable");
        pdx_sys.write = write_file;
        pdx_sys.sync = sync_file;
        pdx_sys.rename = rename_file;
        pdx_sys.remove = remove_file;
        test_ok(scene_apply(change), &scene_error);
        pdx_sys = scene_system;
        uint64_t after = scene_state(scene_path());
        cr_assert_eq(scene_state(test_path("durable")), after);
        cr_assert(disk.images >= 8 && (change != SCENE_CREATE || disk.parent_synced));
        for (int image = 0; image < disk.images; image++) {
            char name[32];
            (void)snprintf(name, sizeof name, "image%d", image);
            uint64_t state = scene_state(test_path(name));
            cr_assert(state == before || state == after, "change %d, %s", change, name);
            test_remove(test_path(name));
        }
    }
}

Test(power_loss, leaves_the_old_index_or_the_new, .init = scene_set)
{
    lose_power_in_each_change();
}

Test(power_loss, also_with_fields_and_text, .init = scene_set_stored)
{
    lose_power_in_each_change();
}
