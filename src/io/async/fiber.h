/* A function with a stack of its own that can pause. It lets a query wait for a block in the
 * middle of plain nested loops while the thread runs other queries. */
#ifndef PDX_IO_FIBER_H
#define PDX_IO_FIBER_H

#include "base/error.h"

typedef struct pdx_fiber pdx_fiber;

/* The body starts at the first resume. */
pdx_fiber *pdx_fiber_create(void (*body)(void *argument), void *argument, pdx_error *err);
/* Runs the fiber until it pauses or ends; true if it ended. */
bool pdx_fiber_resume(pdx_fiber *fiber);
/* Called by the fiber itself: makes pdx_fiber_resume return, and returns at the next resume. */
void pdx_fiber_pause(pdx_fiber *fiber);
/* Called by the fiber itself: runs `errand` on the stack of the thread that resumed the fiber, and
 * returns after it. It costs two switches. The errand must not pause the fiber. */
void pdx_fiber_call_outside(pdx_fiber *fiber, void (*errand)(void *argument), void *argument);
/* The fiber must have ended or never have started. NULL is allowed. */
void pdx_fiber_free(pdx_fiber *fiber);

#endif
