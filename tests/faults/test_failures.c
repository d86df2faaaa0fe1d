/* Every allocation and every system call fails once, and the process dies once at each. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "scene.h"
#include "tripwire.h"

TestSuite(failures, .init = scene_set);

static uint64_t stride = 1; /* only every so many allocations or calls fail */

/* For the scenes with stored text, where trying all takes half a minute. PAIRDEX_ALL_FAULTS in the
 * environment tries all. */
static void sample_every(uint64_t steps)
{
    stride = getenv("PAIRDEX_ALL_FAULTS") != NULL ? 1 : steps;
}

typedef struct outcomes {
    uint64_t before, after;
} outcomes;

static outcomes outcomes_of(scene_change change)
{
    scene_reset(change);
    outcomes known = {scene_state(scene_path()), 0};
    test_ok(scene_apply(change), &scene_error);
    known.after = scene_state(scene_path());
    cr_assert_neq(known.before, known.after);
    scene_reset(change);
    return known;
}

static int open_descriptors(void)
{
    int count = 0;
    for (int fd = 0; fd < 64; fd++)
        count += fcntl(fd, F_GETFD) >= 0;
    return count;
}

static void fail_each_allocation(scene_change first, scene_change last)
{
    for (scene_change change = first; change <= last; change++) {
        outcomes known = outcomes_of(change);
        int descriptors = open_descriptors();
        for (uint64_t n = 1;; n += stride) {
            pdx_memory_fail_nth(n);
            bool ok = scene_apply(change);
            if (pdx_memory_fail_nth(0) != 0)
                break;
            cr_assert(!ok && scene_error.code == PAIRDEX_ERROR_MEMORY,
                      "change %d, allocation %d: %s", change, (int)n, scene_error.message);
            cr_assert(pdx_memory_live_blocks() == 0 && open_descriptors() == descriptors);
            cr_assert_eq(scene_state(scene_path()), known.before);
            scene_expect_no_litter();
        }
        cr_assert_eq(scene_state(scene_path()), known.after);
    }
}

static void check_failed_call(scene_change change, outcomes known, bool ok, const char *call)
{
    pairdex_error error = scene_error;
    uint64_t state = scene_state(scene_path());
    bool published = ok || strstr(error.message, "is in place") != NULL;
    cr_assert_eq(state, published ? known.after : known.before, "change %d, %s: %s", change, call,
                 error.message);
    cr_assert(ok || (error.system_errno == ENOSPC && strstr(error.message, test_dir()) != NULL),
              "change %d, %s: %s", change, call, error.message);
    cr_assert(!ok || (strcmp(call, "write") != 0 && strcmp(call, "sync") != 0));
    /* What could not be removed, or might still be needed after a crash, waits for the next run. */
    if (published)
        test_ok(pairdex_delete(scene_path(), NULL, 0, NULL, NULL, NULL, &error), &error);
    scene_expect_no_litter();
    if (published)
        scene_reset(change);
}

static void fail_each_call(scene_change first, scene_change last)
{
    int advice = 0;
    for (scene_change change = first; change <= last; change++) {
        outcomes known = outcomes_of(change);
        int descriptors = open_descriptors();
        for (uint64_t n = 1;; n += stride) {
            tripwire_arm(n, ENOSPC);
            bool ok = scene_apply(change);
            const char *call = tripwire_disarm();
            if (call == NULL)
                break;
            advice += strstr(scene_error.message, "-T") != NULL;
            cr_assert(pdx_memory_live_blocks() == 0 && open_descriptors() == descriptors);
            check_failed_call(change, known, ok, call);
        }
    }
    cr_assert_gt(advice, 0);
}

Test(failures, a_change_survives_each_failed_allocation)
{
    fail_each_allocation(SCENE_CREATE, SCENE_CHANGES - 1);
}

Test(failures, a_change_survives_each_failed_call)
{
    fail_each_call(SCENE_CREATE, SCENE_CHANGES - 1);
}

static void fail_each_step_of_a_search(void)
{
    scene_answers right, got;
    test_ok(scene_ask(scene_path(), true, &right), &scene_error);
    int descriptors = open_descriptors();
    for (int kind = 0; kind < 3; kind++)
        for (uint64_t n = 1;; n += stride) {
            pdx_memory_fail_nth(kind == 0 ? n : 0);
            tripwire_arm(kind == 0 ? 0 : n, EIO);
            bool ok = scene_ask(scene_path(), kind < 2, &got);
            bool tripped = tripwire_disarm() != NULL;
            bool starved = pdx_memory_fail_nth(0) == 0 && kind == 0;
            cr_assert(ok ? got.matches == right.matches && got.blocks == right.blocks
                         : scene_error.code ==
                               (kind == 0 ? PAIRDEX_ERROR_MEMORY : PAIRDEX_ERROR_IO),
                      "%d: %s", (int)n, scene_error.message);
            cr_assert(pdx_memory_live_blocks() == 0 && open_descriptors() == descriptors);
            if (!tripped && !starved)
                break;
        }
}

Test(failures, a_search_survives_each_failed_allocation_and_call)
{
    fail_each_step_of_a_search();
}

Test(failures, a_reordered_index_survives_the_same, .init = scene_set_reordered)
{
    fail_each_step_of_a_search();
    fail_each_allocation(SCENE_DELETE, SCENE_MERGE);
    fail_each_call(SCENE_DELETE, SCENE_MERGE);
}

/* An addition builds, deletes and merges, so it reaches nearly all that writes text. */
Test(failures, so_does_one_with_fields_and_text, .init = scene_set_stored)
{
    sample_every(11);
    fail_each_step_of_a_search();
    fail_each_allocation(SCENE_ADD, SCENE_ADD);
    fail_each_call(SCENE_ADD, SCENE_ADD);
}

Test(failures, so_does_reordering_it, .init = scene_set_stored)
{
    sample_every(23);
    fail_each_allocation(SCENE_REORDER, SCENE_REORDER);
    fail_each_call(SCENE_REORDER, SCENE_REORDER);
}

Test(failures, so_does_one_of_impacts, .init = scene_set_impacts)
{
    sample_every(5);
    fail_each_step_of_a_search();
    fail_each_allocation(SCENE_REBUILD, SCENE_REBUILD);
}

static void kill_at_each_call(scene_change change)
{
    outcomes known = outcomes_of(change);
    int status = 1;
    for (uint64_t n = 1; status != 0; n += stride) {
        pid_t child = fork();
        if (child == 0) {
            tripwire_arm(n, 0);
            _exit(!scene_apply(change));
        }
        cr_assert(waitpid(child, &status, 0) == child && (status == 0 || WIFSIGNALED(status)));
        uint64_t state = scene_state(scene_path());
        cr_assert(state == known.after || (state == known.before && status != 0));
        test_ok(scene_apply(change), &scene_error);
        scene_expect_no_litter();
        scene_reset(change);
    }
}

/* Forking is slow under AddressSanitizer, and a killed process has nothing for it to check. */
Test(failures, a_killed_change_leaves_the_old_index_or_the_new, .disabled = PDX_ADDRESS_SANITIZER)
{
    for (scene_change change = 0; change < SCENE_CHANGES; change++)
        kill_at_each_call(change);
}

Test(failures, so_does_a_killed_build_with_text, .init = scene_set_stored,
     .disabled = PDX_ADDRESS_SANITIZER)
{
    sample_every(7);
    kill_at_each_call(SCENE_REBUILD);
}
