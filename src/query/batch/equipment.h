/* What an open index keeps for its searches: the block cache with its contents, and the kits of
 * threads. Each call takes a lease on some of it, and any number of calls may hold one at once. */
#ifndef PDX_QUERY_BATCH_EQUIPMENT_H
#define PDX_QUERY_BATCH_EQUIPMENT_H

#include <sys/types.h>

#include "base/budget.h"
#include "query/batch/kit.h"

typedef struct pdx_equipment {
    pid_t process;                   /* the one that made it, and the only one that may use it */
    struct pdx_equipment *inherited; /* that of the parent process, after a fork */
    atomic_bool ring_refused;        /* the kernel has refused io_uring, and that has been told */
    atomic_bool told_buffered;       /* likewise for a file system that refuses direct I/O */
    pthread_mutex_t large;           /* held by the one query that has outgrown a task's memory */

    pthread_mutex_t lock; /* guards what follows, and whatever makes more of the index resident */
    pdx_cache *cache;     /* the block cache, or NULL */
    size_t cache_bytes;   /* its capacity */
    bool cache_given;     /* whether a caller chose that */
    pdx_kit *idle_kits;
    size_t leases;                    /* how many calls are under way */
    size_t lent_tasks, planned_tasks; /* the tasks that they have, and that memory allows */
} pdx_equipment;

/* Locks the equipment of this process, which is made if *slot has none. NULL on failure. */
pdx_equipment *pdx_equipment_lock(pdx_equipment *_Atomic *slot, pdx_error *err);
void pdx_equipment_unlock(pdx_equipment *equipment);
/* With the lock: gives the cache's memory back, unless a call is using it. */
void pdx_equipment_drop_cache(pdx_equipment *equipment);
/* Notes that the system has refused io_uring, unless `ring_refusal` is 0, or direct I/O. Returns
 * whether that is news, and then words it in notice->message. Each refusal is news once. */
bool pdx_equipment_note_refusals(pdx_equipment *equipment, int ring_refusal, bool direct_refused,
                                 pdx_error *notice);
/* No call is under way. NULL is allowed. */
void pdx_equipment_free(pdx_equipment *equipment);

/* One call's part of the equipment and of the memory. Ending a zeroed one is harmless. */
typedef struct pdx_lease {
    pdx_equipment *equipment;
    pdx_search_budget plan; /* what the call may use */
    pdx_cache *cache;       /* the equipment's, or `own_cache` */
    pdx_cache *own_cache;   /* for a call that asks for another size than others are using */
    pdx_kit *kits;          /* one for each of the plan's threads */
} pdx_lease;

/* With the lock. A `single` call has one query, so it gets one task whatever `demand` says. After a
 * failure the lease is still to be ended. */
bool pdx_lease_begin(pdx_lease *lease, pdx_equipment *equipment, pdx_search_demand demand,
                     bool single, pdx_error *err);
/* Without the lock. */
void pdx_lease_end(pdx_lease *lease);

#endif
