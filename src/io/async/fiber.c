/* Switching between a thread's stack and a fiber's.
 *
 * A switch looks like a function call that returns much later. So it only has to keep what the
 * calling convention promises to keep across a call. On x86-64 those are six registers, which it
 * pushes on the stack that it leaves and pops from the stack that it enters:
 *
 *     saved stack pointer -> r15 r14 r13 r12 rbx rbp | return address | the paused frames ...
 *
 * A fiber that has not started has the same picture, with `enter` as its return address.
 *
 * Other processors use ucontext, as do builds for a shadow stack (-fcf-protection), on which only
 * the C library may change stacks. That way is slower: each switch makes system calls for the
 * signal mask, which cost as much as a read.
 *
 * The choice does not depend on the sanitizers. They are told of each switch, and so test the one
 * that ships. */
#include "io/async/fiber.h"

#include <stdint.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "base/compiler.h"
#include "base/memory.h"

#if PDX_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif
#if PDX_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

/* This is address space only: a query touches a few pages of its stack. */
#define STACK_BYTES PDX_MIB
/* Inaccessible pages below the stack, which turn an overflow into a fault. */
#define GUARD_BYTES (64 * PDX_KIB)

#if PDX_X86 && !defined(__CET__)
#define SWITCH_BY_REGISTERS 1
#else
#define SWITCH_BY_REGISTERS 0
#endif

/* One of the two sides that hand control to each other: the fiber, or whoever resumes it. */
typedef struct side {
#if SWITCH_BY_REGISTERS
    void *stack_pointer; /* where its registers lie while the other side runs */
#else
    ucontext_t context;   /* its registers while the other side runs */
    volatile bool paused; /* tells getcontext's second return from its first */
#endif
    const void *stack;  /* the lowest address of its stack, for AddressSanitizer */
    size_t stack_bytes; /* the size of that stack */
    void *sanitizer;    /* what a sanitizer keeps for this side while it is paused */
} side;

struct pdx_fiber {
    side inside, outside;   /* the fiber itself, and the caller of pdx_fiber_resume */
    void (*body)(void *);   /* the function that the fiber runs */
    void *argument;         /* what the body, and later each errand, is called with */
    void (*errand)(void *); /* what the fiber has paused to have run outside, or NULL */
    char *mapping;          /* the guard pages, followed by the stack */
    bool ended;             /* whether the body has returned */
};

/* The fiber that this thread is switching to. `enter` takes no argument, so it looks here. */
static _Thread_local pdx_fiber *resuming;

static void enter(void);

#if SWITCH_BY_REGISTERS

enum { SAVED_REGISTERS = 6 };

/* Stores this stack's pointer in *from, and goes on where the stack `to` was left. */
void pdx_switch_stacks(void **from, void *to);
__asm__(".pushsection .text\n"
        ".globl pdx_switch_stacks\n"
        ".hidden pdx_switch_stacks\n"
        ".type pdx_switch_stacks, @function\n"
        "pdx_switch_stacks:\n"
        "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "mov %rsp, (%rdi)\n"
        "mov %rsi, %rsp\n"
        "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp\n"
        "ret\n"
        ".size pdx_switch_stacks, . - pdx_switch_stacks\n"
        ".popsection\n");

PDX_INLINE void switch_stacks(side *from, side *to)
{
    pdx_switch_stacks(&from->stack_pointer, to->stack_pointer);
}

/* The stack is zeroed. Its last word is a null return address for `enter`, which ends a backtrace
 * and gives the alignment that a called function expects. */
static void prepare_entry(side *inside, char *stack)
{
    uintptr_t *end = (uintptr_t *)(stack + STACK_BYTES);
    end[-2] = (uintptr_t)enter;
    inside->stack_pointer = end - 2 - SAVED_REGISTERS;
}

#else

/* This is swapcontext, for which AddressSanitizer would print a warning. */
static void switch_stacks(side *from, side *to)
{
    from->paused = false;
    getcontext(&from->context);
    if (!from->paused) {
        from->paused = true;
        setcontext(&to->context);
    }
}

static void prepare_entry(side *inside, char *stack)
{
    getcontext(&inside->context);
    inside->context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_BYTES};
    makecontext(&inside->context, enter, 0);
}

#endif

/* Tells AddressSanitizer that `here` runs again, and learns from it where the other stack lies. */
static void arrive(side *here, side *other)
{
#if PDX_ADDRESS_SANITIZER
    __sanitizer_finish_switch_fiber(here->sanitizer, &other->stack, &other->stack_bytes);
#else
    (void)here;
    (void)other;
#endif
}

/* Runs `to`, and returns when that side hands control back. With `for_good` it never will. */
static void hand_over(side *from, side *to, bool for_good)
{
#if PDX_ADDRESS_SANITIZER
    __sanitizer_start_switch_fiber(for_good ? NULL : &from->sanitizer, to->stack, to->stack_bytes);
#elif PDX_THREAD_SANITIZER
    from->sanitizer = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(to->sanitizer, 0);
#endif
    (void)for_good;
    switch_stacks(from, to);
    arrive(from, to);
}

/* The first function on a fiber's stack. It never returns. */
static void enter(void)
{
    pdx_fiber *fiber = resuming;
    arrive(&fiber->inside, &fiber->outside);
    fiber->body(fiber->argument);
    fiber->ended = true;
    hand_over(&fiber->inside, &fiber->outside, true);
}

pdx_fiber *pdx_fiber_create(void (*body)(void *argument), void *argument, pdx_error *err)
{
    pdx_fiber *fiber = pdx_alloc(sizeof *fiber, err);
    if (fiber == NULL)
        return NULL;
    fiber->mapping = mmap(NULL, GUARD_BYTES + STACK_BYTES, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (fiber->mapping == MAP_FAILED) {
        pdx_error_set(err, PDX_ERR_MEMORY, 0, "out of memory: cannot map a stack");
        pdx_free(fiber);
        return NULL;
    }
    char *stack = fiber->mapping + GUARD_BYTES;
    (void)mprotect(fiber->mapping, GUARD_BYTES, PROT_NONE);
    (void)madvise(stack, STACK_BYTES, MADV_NOHUGEPAGE);
    fiber->body = body;
    fiber->argument = argument;
    fiber->inside.stack = stack;
    fiber->inside.stack_bytes = STACK_BYTES;
    prepare_entry(&fiber->inside, stack);
#if PDX_THREAD_SANITIZER
    fiber->inside.sanitizer = __tsan_create_fiber(0);
#endif
    return fiber;
}

bool pdx_fiber_resume(pdx_fiber *fiber)
{
    PDX_ASSERT(!fiber->ended);
    resuming = fiber;
    hand_over(&fiber->outside, &fiber->inside, false);
    while (fiber->errand != NULL) {
        fiber->errand(fiber->argument);
        fiber->errand = NULL;
        hand_over(&fiber->outside, &fiber->inside, false);
    }
    return fiber->ended;
}

void pdx_fiber_call_outside(pdx_fiber *fiber, void (*errand)(void *argument), void *argument)
{
    fiber->argument = argument;
    fiber->errand = errand;
    hand_over(&fiber->inside, &fiber->outside, false);
}

void pdx_fiber_pause(pdx_fiber *fiber)
{
    PDX_ASSERT(fiber->errand == NULL);
    hand_over(&fiber->inside, &fiber->outside, false);
}

void pdx_fiber_free(pdx_fiber *fiber)
{
    if (fiber == NULL)
        return;
#if PDX_ADDRESS_SANITIZER
    /* The last frames never returned, and their red zones must not outlive the mapping. */
    __asan_unpoison_memory_region(fiber->inside.stack, STACK_BYTES);
#elif PDX_THREAD_SANITIZER
    __tsan_destroy_fiber(fiber->inside.sanitizer);
#endif
    (void)munmap(fiber->mapping, GUARD_BYTES + STACK_BYTES);
    pdx_free(fiber);
}
