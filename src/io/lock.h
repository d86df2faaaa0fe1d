/* The writer's lock on a directory: a file in it, which exists only while a writer works or after
 * one was killed. */
#ifndef PDX_IO_LOCK_H
#define PDX_IO_LOCK_H

#include <limits.h>

#include "base/observer.h"
#include "io/entries.h"

#define PDX_LOCK_NAME "writer.lock"

typedef struct pdx_lock {
    char path[PATH_MAX + NAME_MAX]; /* the lock file */
    int fd;                         /* keeps it open, and so locked */
    bool inherited;                 /* it was there before, so its last holder was killed */
    bool foreign; /* it is somebody's file of that name, and is neither changed nor removed */
} pdx_lock;

/* Fails with PDX_ERR_BUSY if another writer holds the lock. Messages speak of `index`. */
bool pdx_lock_take(pdx_lock *lock, const char *directory, const char *index,
                   const pdx_observer *observer, pdx_error *err);
/* `directory` is the one that was locked, by the name that it has by then. */
void pdx_lock_release(pdx_lock *lock, const char *directory);
/* Whether the entry is a lock file by its name and its content. */
bool pdx_is_lock(const pdx_entry *entry);

#endif
