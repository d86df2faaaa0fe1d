/* A system that is awkward but does not fail must change no answer and no block count. */
#include <errno.h>
#include <fcntl.h>

#include "scene.h"
#include "support/random.h"

TestSuite(transfers, .init = scene_set);

static test_random random_state = {1};
static int refusal;

/* 0 for a transfer that is interrupted. */
static size_t shorten(size_t size_bytes)
{
    uint32_t kind = test_random_below(&random_state, 4);
    errno = kind == 0 ? EINTR : EAGAIN;
    return kind < 2 ? 0 : 1 + test_random_below(&random_state, (uint32_t)size_bytes);
}

static ssize_t read_a_little(int fd, const struct iovec *parts, int count, off_t offset, int flags)
{
    (void)count;
    struct iovec part = {parts->iov_base, shorten(parts->iov_len)};
    return part.iov_len == 0 ? -1 : scene_system.read(fd, &part, 1, offset, flags);
}

static ssize_t write_a_little(int fd, const void *data, size_t size_bytes, off_t offset)
{
    size_bytes = shorten(size_bytes);
    return size_bytes == 0 ? -1 : scene_system.write(fd, data, size_bytes, offset);
}

static int open_buffered_only(const char *path, int flags, mode_t mode)
{
    errno = EINVAL;
    return flags & O_DIRECT ? -1 : scene_system.open(path, flags, mode);
}

static int refuse_ring(unsigned entries, struct io_uring *ring, unsigned flags)
{
    (void)entries;
    (void)ring;
    (void)flags;
    return -refusal;
}

static int submit_reluctantly(struct io_uring *ring, unsigned wait_for)
{
    return shorten(1) == 0 ? -errno : scene_system.ring_submit(ring, wait_for);
}

static int refuse_submission(struct io_uring *ring, unsigned wait_for)
{
    (void)ring;
    (void)wait_for;
    return -refusal;
}

static unsigned refuse_reads(struct io_uring *ring, void **tags, int *results, unsigned capacity)
{
    unsigned count = scene_system.ring_reap(ring, tags, results, capacity);
    for (unsigned i = 0; i < count; i++)
        results[i] = -EPERM;
    return count;
}

/* Reverses the completions, and makes some of them short or failed. */
static unsigned reap_awkwardly(struct io_uring *ring, void **tags, int *results, unsigned capacity)
{
    unsigned count = scene_system.ring_reap(ring, tags, results, capacity);
    for (unsigned i = 0, j = count - 1; i < count / 2; i++, j--) {
        void *tag = tags[i];
        int result = results[i];
        tags[i] = tags[j];
        results[i] = results[j];
        tags[j] = tag;
        results[j] = result;
    }
    for (unsigned i = 0; i < count; i++) {
        int part = results[i] > 0 ? (int)shorten((size_t)results[i]) : results[i];
        results[i] = part != 0 ? part : -errno;
    }
    return count;
}

static int expect_the_same(scene_answers right)
{
    scene_answers got;
    test_ok(scene_ask(scene_path(), true, &got), &scene_error);
    cr_assert(got.matches == right.matches && got.blocks == right.blocks);
    return got.notices;
}

Test(transfers, short_and_interrupted_ones_write_the_same_index)
{
    for (scene_change change = 0; change < SCENE_CHANGES; change++) {
        pdx_sys = scene_system;
        scene_reset(change);
        test_ok(scene_apply(change), &scene_error);
        uint64_t right = scene_state(scene_path());
        scene_reset(change);
        pdx_sys.read = read_a_little;
        pdx_sys.write = write_a_little;
        test_ok(scene_apply(change), &scene_error);
        cr_assert_eq(scene_state(scene_path()), right);
    }
}

/* A search that falls back says so, and would leave the ring's faults untried. */
static void skip_without_ring_and_direct_reads(void)
{
    scene_answers got;
    test_ok(scene_ask(scene_path(), true, &got), &scene_error);
    if (got.notices > 0)
        cr_skip_test("this system refuses io_uring or direct I/O");
}

Test(transfers, an_awkward_ring_gives_the_same_answers)
{
    skip_without_ring_and_direct_reads();
    scene_answers right;
    test_ok(scene_ask(scene_path(), false, &right), &scene_error);
    if (expect_the_same(right) != 0)
        cr_skip_test("io_uring or direct I/O is refused here");
    pdx_sys.ring_submit = submit_reluctantly;
    pdx_sys.ring_reap = reap_awkwardly;
    for (int i = 0; i < 20; i++)
        expect_the_same(right);
    pdx_sys.open = open_buffered_only;
    pdx_sys.read = read_a_little;
    for (int i = 0; i < 20; i++)
        expect_the_same(right);
}

/* The two batches share an open index, which gives one notice. */
Test(transfers, refusals_fall_back_with_one_notice)
{
    static const int refusals[] = {EPERM, ENOSYS, ENOMEM};
    scene_answers right;
    test_ok(scene_ask(scene_path(), false, &right), &scene_error);
    cr_assert_eq(right.notices, 0);
    pdx_sys.open = open_buffered_only;
    cr_assert_eq(expect_the_same(right), 1);
    pdx_sys.ring_open = refuse_ring;
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
        refusal = refusals[i];
        cr_assert_eq(expect_the_same(right), 1);
        pdx_sys.open = scene_system.open;
    }
}

static int rings_asked_for;

static int count_and_refuse_ring(unsigned entries, struct io_uring *ring, unsigned flags)
{
    rings_asked_for++;
    return refuse_ring(entries, ring, flags);
}

Test(stored_transfers, get_tells_of_a_refused_ring_once_and_does_not_ask_again)
{
    scene_answers right = {0}, got = {0};
    scene_set_stored();
    pairdex_index *index = scene_open(scene_path(), false, &right);
    test_ok(index != NULL && scene_get(index, &right), &scene_error);
    pairdex_close(index);
    refusal = EPERM;
    pdx_sys.ring_open = count_and_refuse_ring;
    index = scene_open(scene_path(), false, &got);
    for (int i = 0; i < 3; i++) {
        got.matches = 0;
        test_ok(index != NULL && scene_get(index, &got), &scene_error);
        cr_assert_eq(got.matches, right.matches);
    }
    pairdex_close(index);
    cr_assert(got.notices == 1 && rings_asked_for == 1);
}

Test(transfers, a_ring_that_opens_but_does_not_read_is_given_up_with_one_notice, .timeout = 60)
{
    static const int refusals[] = {EPERM, EAGAIN, EBUSY, 0};
    scene_answers right;
    skip_without_ring_and_direct_reads();
    test_ok(scene_ask(scene_path(), false, &right), &scene_error);
    pdx_sys.ring_submit = refuse_submission;
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
        refusal = refusals[i];
        cr_assert_eq(expect_the_same(right), 1);
    }
    pdx_sys = scene_system;
    pdx_sys.ring_reap = refuse_reads;
    cr_assert_eq(expect_the_same(right), 1);
}
