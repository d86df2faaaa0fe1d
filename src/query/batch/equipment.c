/* Shares an index's equipment and its memory cap among calls.
 *
 * A call that finds no other under way makes the memory plan: it sizes the cache, and says how many
 * tasks the rest allows. Calls that come meanwhile use that cache, and get the tasks that are left,
 * but at least one. So no call ever waits for another, and a callback may search again.
 *
 * Plans with different options leave the cache different amounts. Unless its size is given, it only
 * ever shrinks, so that searches which take turns settle on a size that suits them all instead of
 * emptying it each time. */
#include "query/batch/equipment.h"

#include <unistd.h>

#include "base/memory.h"

enum {
    /* A call with a single query plans for so many like it at once, or for as many as there are
       threads. */
    PLANNED_SINGLE_CALLS = 8,
    SLOTS_PER_TASK = 4,
};

/* A fork copies neither the threads nor the work in flight, and both processes would share each
 * ring. So the child frees the idle parts of its copy, and nothing at all if a call was under way.
 */
static void disown(pdx_equipment *copy)
{
    if (pthread_mutex_trylock(&copy->lock) != 0)
        return;
    for (pdx_kit *kit = copy->idle_kits; kit != NULL; kit = kit->next)
        kit->standby.started = false;
    pdx_kits_free(copy->idle_kits);
    copy->idle_kits = NULL;
    pdx_equipment_drop_cache(copy);
    pthread_mutex_unlock(&copy->lock);
}

pdx_equipment *pdx_equipment_lock(pdx_equipment *_Atomic *slot, pdx_error *err)
{
    pid_t process = getpid();
    pdx_equipment *kept = *slot;
    while (kept == NULL || kept->process != process) {
        pdx_equipment *fresh = pdx_alloc(sizeof *fresh, err);
        if (fresh == NULL)
            return NULL;
        *fresh = (pdx_equipment){process, kept, .large = PTHREAD_MUTEX_INITIALIZER,
                                 .lock = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP};
        if (!atomic_compare_exchange_strong(slot, &kept, fresh))
            pdx_free(fresh);
        else if ((kept = fresh)->inherited != NULL)
            disown(fresh->inherited);
    }
    pthread_mutex_lock(&kept->lock);
    return kept;
}

void pdx_equipment_unlock(pdx_equipment *equipment)
{
    pthread_mutex_unlock(&equipment->lock);
}

void pdx_equipment_drop_cache(pdx_equipment *equipment)
{
    if (equipment->leases > 0)
        return;
    pdx_cache_free(equipment->cache);
    equipment->cache = NULL;
}

bool pdx_equipment_note_refusals(pdx_equipment *equipment, int ring_refusal, bool direct_refused,
                                 pdx_error *notice)
{
    bool no_ring = ring_refusal != 0 && !atomic_exchange(&equipment->ring_refused, true);
    bool no_direct = direct_refused && !atomic_exchange(&equipment->told_buffered, true);
    if (!no_ring && !no_direct)
        return false;
    pdx_error ring = {0};
    if (no_ring)
        pdx_error_set(&ring, PDX_ERR_IO, ring_refusal,
                      "reading with pread, as io_uring is refused");
    *notice = (pdx_error){0};
    pdx_error_set(
        notice, PDX_ERR_IO, 0, "%s%s%s", ring.message, no_ring && no_direct ? "; " : "",
        no_direct ? "reading through the page cache, as the file system refuses direct I/O" : "");
    return true;
}

void pdx_equipment_free(pdx_equipment *equipment)
{
    for (pdx_equipment *older = NULL; equipment != NULL; equipment = older) {
        older = equipment->inherited;
        if (equipment->process != getpid()) {
            disown(equipment);
        } else {
            pdx_kits_free(equipment->idle_kits);
            pdx_cache_free(equipment->cache);
        }
        pdx_free(equipment);
    }
}

static bool keep_cache(pdx_equipment *equipment, size_t size_bytes, bool given)
{
    if (equipment->cache == NULL || equipment->cache_given != given)
        return false;
    if (given)
        return equipment->cache_bytes == size_bytes;
    equipment->cache_bytes = PDX_MIN(equipment->cache_bytes, size_bytes);
    return pdx_cache_limit(equipment->cache, equipment->cache_bytes);
}

/* Makes the equipment fit the plan of a call that is alone. */
static bool adopt_plan(pdx_lease *lease, const pdx_search_demand *demand, pdx_error *err)
{
    pdx_equipment *equipment = lease->equipment;
    const pdx_search_budget *plan = &lease->plan;
    pdx_kit **surplus = &equipment->idle_kits;
    for (unsigned kept = 0; kept < plan->threads && *surplus != NULL; kept++)
        surplus = &(*surplus)->next;
    pdx_kits_free(*surplus);
    *surplus = NULL;
    equipment->planned_tasks = (size_t)plan->threads * plan->tasks;
    if (keep_cache(equipment, plan->cache_bytes, demand->cache_given))
        return true;
    pdx_cache_free(equipment->cache);
    equipment->cache = pdx_cache_create((uint32_t)demand->block_bytes, plan->cache_bytes, err);
    equipment->cache_bytes = plan->cache_bytes;
    equipment->cache_given = demand->cache_given;
    return equipment->cache != NULL;
}

/* Cuts a plan down to what the calls under way have left. The memory for a second cache is theirs
 * too, so a call that cannot share the first gets one that keeps nothing. */
static bool join_plan(pdx_lease *lease, const pdx_search_demand *demand, pdx_error *err)
{
    const pdx_equipment *equipment = lease->equipment;
    pdx_search_budget *plan = &lease->plan;
    size_t left =
        equipment->planned_tasks - PDX_MIN(equipment->lent_tasks, equipment->planned_tasks);
    plan->threads = (unsigned)PDX_CLAMP(left, 1U, plan->threads);
    plan->tasks = (unsigned)PDX_CLAMP(left / plan->threads, 1U, plan->tasks);
    plan->slots = (size_t)SLOTS_PER_TASK * plan->threads * plan->tasks;
    if (equipment->cache != NULL &&
        (!demand->cache_given || plan->cache_bytes == equipment->cache_bytes))
        return true;
    lease->own_cache = pdx_cache_create((uint32_t)demand->block_bytes, 0, err);
    return lease->own_cache != NULL;
}

/* The kits come in the order in which they were given back, so each tends to get its old part. */
static bool take_kits(pdx_lease *lease, pdx_error *err)
{
    pdx_kit **idle = &lease->equipment->idle_kits, **end = &lease->kits;
    for (unsigned i = 0; i < lease->plan.threads; i++, end = &(*end)->next) {
        *end = *idle != NULL ? *idle : pdx_alloc(sizeof **end, err);
        if (*end == NULL)
            return false;
        *idle = (*end)->next;
        (*end)->next = NULL;
    }
    return true;
}

bool pdx_lease_begin(pdx_lease *lease, pdx_equipment *equipment, pdx_search_demand demand,
                     bool single, pdx_error *err)
{
    if (single) {
        demand.threads = PDX_MAX(demand.threads, (unsigned)PLANNED_SINGLE_CALLS);
        demand.depth = 1;
    }
    *lease = (pdx_lease){equipment, .plan = pdx_budget_search(&demand)};
    pdx_search_budget *plan = &lease->plan;
    bool ok =
        equipment->leases++ == 0 ? adopt_plan(lease, &demand, err) : join_plan(lease, &demand, err);
    if (single) {
        plan->threads = 1;
        plan->slots = 2;
    }
    equipment->lent_tasks += (size_t)plan->threads * plan->tasks;
    lease->cache = lease->own_cache != NULL ? lease->own_cache : equipment->cache;
    plan->cache_bytes = lease->own_cache != NULL ? 0 : equipment->cache_bytes;
    return ok && take_kits(lease, err);
}

void pdx_lease_end(pdx_lease *lease)
{
    pdx_equipment *equipment = lease->equipment;
    if (equipment == NULL)
        return;
    pdx_cache_free(lease->own_cache);
    pdx_kit **end = &lease->kits;
    while (*end != NULL)
        end = &(*end)->next;
    pthread_mutex_lock(&equipment->lock);
    *end = equipment->idle_kits;
    equipment->idle_kits = lease->kits;
    equipment->lent_tasks -= (size_t)lease->plan.threads * lease->plan.tasks;
    equipment->leases--;
    pthread_mutex_unlock(&equipment->lock);
}
