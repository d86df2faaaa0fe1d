/* An open index keeps a monitor for its notices, and may be forked at any moment. So notices go on
 * a stack without a lock. Only progress, which a single call reports, has one. */
#include "monitor.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CAPSULE_NAME "pairdex.monitor"

typedef struct notice {
    struct notice *earlier;
    char message[];
} notice;

typedef struct progress {
    char phase[32];
    unsigned long long done, total;
} progress;

struct native_monitor {
    atomic_bool cancelled;
    notice *_Atomic latest;
    pthread_mutex_t lock; /* guards `now` */
    progress now;
};

native_monitor *native_monitor_of(PyObject *capsule)
{
    return PyCapsule_GetPointer(capsule, CAPSULE_NAME);
}

bool native_monitor_progress(void *monitor, const char *phase, uint64_t done, uint64_t total)
{
    native_monitor *self = monitor;
    pthread_mutex_lock(&self->lock);
    if (strcmp(self->now.phase, phase) != 0)
        (void)snprintf(self->now.phase, sizeof self->now.phase, "%s", phase);
    self->now.done = done;
    self->now.total = total;
    pthread_mutex_unlock(&self->lock);
    return !self->cancelled;
}

static void keep_notice(void *monitor, const char *message)
{
    native_monitor *self = monitor;
    size_t size = strlen(message) + 1;
    notice *added = malloc(sizeof *added + size);
    if (added == NULL)
        return;
    memcpy(added->message, message, size);
    added->earlier = self->latest;
    while (!atomic_compare_exchange_weak(&self->latest, &added->earlier, added))
        continue;
}

void native_monitor_attach(native_monitor *monitor, pairdex_runtime *runtime)
{
    runtime->context = monitor;
    runtime->progress = native_monitor_progress;
    runtime->notice = keep_notice;
}

/* Empties the stack into `list`, unless that is NULL, the earliest first. */
static bool drain(native_monitor *self, PyObject *list)
{
    bool ok = list != NULL;
    for (notice *at = atomic_exchange(&self->latest, NULL), *next = NULL; at != NULL; at = next) {
        PyObject *message = ok ? PyBytes_FromString(at->message) : NULL;
        ok = message != NULL && PyList_Insert(list, 0, message) == 0;
        Py_XDECREF(message);
        next = at->earlier;
        free(at);
    }
    return ok;
}

static void destroy(PyObject *capsule)
{
    native_monitor *self = native_monitor_of(capsule);
    (void)drain(self, NULL);
    PyMem_Free(self);
}

static PyObject *monitor(PyObject *module, PyObject *nothing)
{
    (void)module;
    (void)nothing;
    native_monitor *self = PyMem_Malloc(sizeof *self);
    if (self == NULL)
        return PyErr_NoMemory();
    *self = (native_monitor){.lock = PTHREAD_MUTEX_INITIALIZER};
    PyObject *capsule = PyCapsule_New(self, CAPSULE_NAME, destroy);
    if (capsule == NULL)
        PyMem_Free(self);
    return capsule;
}

static PyObject *cancel(PyObject *module, PyObject *capsule)
{
    (void)module;
    native_monitor *self = native_monitor_of(capsule);
    if (self == NULL)
        return NULL;
    self->cancelled = true;
    Py_RETURN_NONE;
}

static PyObject *notices(PyObject *module, PyObject *capsule)
{
    (void)module;
    native_monitor *self = native_monitor_of(capsule);
    PyObject *list = self != NULL ? PyList_New(0) : NULL;
    if (list != NULL && !drain(self, list))
        Py_CLEAR(list);
    return list;
}

static PyObject *progress_of(PyObject *module, PyObject *capsule)
{
    (void)module;
    native_monitor *self = native_monitor_of(capsule);
    if (self == NULL)
        return NULL;
    pthread_mutex_lock(&self->lock);
    progress now = self->now;
    pthread_mutex_unlock(&self->lock);
    return Py_BuildValue("sKK", now.phase, now.done, now.total);
}

PyMethodDef native_monitor_functions[] = {{"monitor", monitor, METH_NOARGS, NULL},
                                          {"cancel", cancel, METH_O, NULL},
                                          {"notices", notices, METH_O, NULL},
                                          {"progress", progress_of, METH_O, NULL},
                                          {0}};
