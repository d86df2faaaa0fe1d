/* What the library's threads and a watching Python thread tell each other during a call: progress
 * and notices one way, and the wish to cancel the other. */
#ifndef PDX_PYTHON_MONITOR_H
#define PDX_PYTHON_MONITOR_H

#include "native.h"

typedef struct native_monitor native_monitor;

/* The monitor in a capsule, or NULL with an exception. */
native_monitor *native_monitor_of(PyObject *capsule);
/* Sends the runtime's callbacks to the monitor, which outlives their use. */
void native_monitor_attach(native_monitor *monitor, pairdex_runtime *runtime);
/* The callback of that name. False once the call is to be cancelled. */
bool native_monitor_progress(void *monitor, const char *phase, uint64_t done, uint64_t total);

#endif
