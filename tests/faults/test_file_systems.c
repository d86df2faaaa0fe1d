/* File systems that refuse locks or the sync of a directory, and lock files of other users. */
#include <errno.h>
#include <fcntl.h>

#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/lock.h"
#include "scene.h"

TestSuite(file_systems, .init = scene_set);

static int refusal;

static int refuse_lock(int fd, int operation)
{
    (void)fd;
    (void)operation;
    errno = refusal;
    return -1;
}

static int refuse_directories(int fd)
{
    struct stat status;
    bool directory = fstat(fd, &status) == 0 && S_ISDIR(status.st_mode);
    errno = refusal;
    return directory ? -1 : 0;
}

static void count_notice(void *context, const char *message)
{
    *(int *)context += strstr(message, strerror(refusal)) != NULL;
}

/* Every change gives the index that it gives elsewhere, and a build one notice. */
static void expect_changes_to_work(pdx_system system)
{
    for (scene_change change = 0; change < SCENE_CHANGES; change++) {
        scene_reset(change);
        test_ok(scene_apply(change), &scene_error);
        uint64_t after = scene_state(scene_path());
        scene_reset(change);
        pdx_sys = system;
        test_ok(scene_apply(change), &scene_error);
        pdx_sys = scene_system;
        cr_assert_eq(scene_state(scene_path()), after);
        scene_expect_no_litter();
    }
    int notices = 0;
    const char *input = test_path("a.tsv");
    pairdex_runtime runtime = {sizeof runtime, .context = &notices, .notice = count_notice};
    scene_reset(SCENE_CREATE);
    pdx_sys = system;
    test_ok(pairdex_build(scene_path(), &input, 1, NULL, &runtime, NULL, &scene_error),
            &scene_error);
    pdx_sys = scene_system;
    cr_assert_eq(notices, 1);
}

Test(file_systems, changes_work_without_flock)
{
    pdx_system system = scene_system;
    system.lock = refuse_lock;
    refusal = ENOLCK;
    expect_changes_to_work(system);
    refusal = ENOSYS;
    expect_changes_to_work(system);
}

Test(file_systems, changes_work_without_syncing_directories)
{
    pdx_system system = scene_system;
    system.sync = refuse_directories;
    refusal = EINVAL;
    expect_changes_to_work(system);
    refusal = EOPNOTSUPP;
    expect_changes_to_work(system);
}

static void expect_busy(void)
{
    cr_assert(!scene_apply(SCENE_DELETE) && scene_error.code == PAIRDEX_ERROR_BUSY, "%s",
              scene_error.message);
}

Test(file_systems, without_flock_a_living_writer_keeps_others_out_and_a_dead_one_does_not)
{
    static const char remote[] = "pairdex another-host 1 1\n";
    pdx_lock lock;
    pdx_error err = {0};
    int status = 0;
    refusal = ENOLCK;
    pdx_sys.lock = refuse_lock;
    test_ok(pdx_lock_take(&lock, scene_path(), "i", NULL, &err), &err);
    expect_busy();
    pdx_lock_release(&lock, scene_path());

    pid_t child = fork();
    if (child == 0)
        _exit(!pdx_lock_take(&lock, scene_path(), "i", NULL, &err));
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
    test_ok(scene_apply(SCENE_DELETE), &scene_error);
    scene_expect_no_litter();

    test_write("home/i/" PDX_LOCK_NAME, remote, sizeof remote - 1);
    expect_busy();
    cr_assert_not_null(strstr(scene_error.message, PDX_LOCK_NAME));
}

static bool readable;

/* A lock file that exists belongs to someone else. */
static int open_as_other_user(const char *path, int flags, mode_t mode)
{
    bool denied = strstr(path, PDX_LOCK_NAME) != NULL && !(flags & O_EXCL) &&
                  access(path, F_OK) == 0 && (!readable || (flags & O_ACCMODE) != O_RDONLY);
    errno = EACCES;
    return denied ? -1 : scene_system.open(path, flags, mode);
}

/* NFS gives an exclusive lock only on a file that is open for writing. */
static int lock_like_nfs(int fd, int operation)
{
    bool denied = (operation & LOCK_EX) && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY;
    errno = EBADF;
    return denied ? -1 : flock(fd, operation);
}

Test(file_systems, the_lock_of_another_user_counts_only_while_it_is_held)
{
    int (*const locks[])(int, int) = {flock, lock_like_nfs, flock};
    pdx_sys.open = open_as_other_user;
    for (size_t i = 0; i < 3; i++) {
        readable = i < 2;
        pdx_sys.lock = locks[i];
        int fd = open(test_write("home/i/" PDX_LOCK_NAME, "", 0), O_RDWR);
        cr_assert_eq(flock(fd, LOCK_EX), 0);
        if (readable)
            expect_busy();
        close(fd);
        test_ok(scene_apply(SCENE_DELETE), &scene_error);
        scene_expect_no_litter();
    }
}
