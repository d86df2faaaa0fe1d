/* The stack switch, on its own: it runs here whether or not the system has io_uring. */
#include "io/async/fiber.h"
#include "support/scratch.h"

enum { FIBERS = 3, DEPTH = 50 };

typedef struct climber {
    pdx_fiber *fiber;
    unsigned step; /* what each level adds to the sum */
    double sum;
} climber;

/* Pauses at every level, with values live in registers and on the stack. */
static double climb(climber *self, unsigned level) /* NOLINT(misc-no-recursion) */
{
    volatile unsigned on_stack = level;
    double mine = (double)level * self->step;
    pdx_fiber_pause(self->fiber);
    double above = level < DEPTH ? climb(self, level + 1) : 0;
    return on_stack == level ? mine + above : -1e9;
}

static void start_climbing(void *argument)
{
    climber *self = argument;
    self->sum = climb(self, 1);
}

Test(fiber, interleaved_fibers_keep_their_own_frames)
{
    pdx_error err = {0};
    climber climbers[FIBERS];
    for (unsigned i = 0; i < FIBERS; i++) {
        climbers[i] = (climber){pdx_fiber_create(start_climbing, &climbers[i], &err), i + 1, 0};
        test_ok(climbers[i].fiber != NULL, &err);
    }
    for (unsigned round = 0; round <= DEPTH; round++)
        for (unsigned i = 0; i < FIBERS; i++)
            cr_assert_eq(pdx_fiber_resume(climbers[i].fiber), round == DEPTH);
    for (unsigned i = 0; i < FIBERS; i++) {
        cr_assert_eq(climbers[i].sum, (i + 1) * DEPTH * (DEPTH + 1) / 2.0);
        pdx_fiber_free(climbers[i].fiber);
    }
}
