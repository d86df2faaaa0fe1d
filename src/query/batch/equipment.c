/* Keeps a search's equipment for the next, as far as that one's memory plan allows.
 *
 * Searches with different options leave the cache different amounts. Unless its size is given, it
 * only ever shrinks, so that searches which take turns settle on a size that suits them all instead
 * of emptying it each time. */
#include "query/batch/equipment.h"

#include <unistd.h>

#include "base/memory.h"

void pdx_worker_tools_free(pdx_worker_tools *tools)
{
    pdx_tokenizer_free(tools->tokenizer);
    pdx_arena_free(&tools->arena);
    pdx_fetch_close(&tools->fetch);
}

static void keep_kits(pdx_equipment *equipment, unsigned threads)
{
    for (unsigned i = threads; i < equipment->threads; i++) {
        pdx_thread_kit *kit = equipment->kits[i];
        if (kit == NULL)
            continue;
        pdx_ring_close(kit->ring);
        pdx_worker_tools_free(&kit->tools);
        pdx_free(kit);
        equipment->kits[i] = NULL;
    }
    equipment->threads = threads;
}

static bool keep_cache(pdx_equipment *equipment, const pdx_equipment_needs *needs)
{
    if (equipment->cache == NULL || equipment->cache_given != needs->cache_given)
        return false;
    if (needs->cache_given)
        return equipment->cache_bytes == needs->cache_bytes;
    equipment->cache_bytes = PDX_MIN(equipment->cache_bytes, needs->cache_bytes);
    return pdx_cache_limit(equipment->cache, equipment->cache_bytes);
}

bool pdx_equipment_fit(pdx_equipment **equipment, const pdx_equipment_needs *needs, pdx_error *err)
{
    PDX_ASSERT(needs->threads <= PDX_MAX_THREADS);
    if (*equipment == NULL)
        *equipment = pdx_alloc(sizeof **equipment, err);
    pdx_equipment *kept = *equipment;
    if (kept == NULL)
        return false;
    keep_kits(kept, needs->threads);
    if (keep_cache(kept, needs))
        return true;
    pdx_cache_free(kept->cache);
    kept->cache = pdx_cache_create(needs->block_bytes, needs->cache_bytes, err);
    kept->cache_bytes = needs->cache_bytes;
    kept->cache_given = needs->cache_given;
    return kept->cache != NULL;
}

void pdx_equipment_free(pdx_equipment *equipment)
{
    if (equipment == NULL)
        return;
    keep_kits(equipment, 0);
    pdx_cache_free(equipment->cache);
    pdx_free(equipment);
}

pdx_thread_kit *pdx_equipment_kit(pdx_equipment *equipment, unsigned thread, unsigned depth,
                                  int *refusal, pdx_error *err)
{
    PDX_ASSERT(thread < equipment->threads);
    if (equipment->kits[thread] == NULL)
        equipment->kits[thread] = pdx_alloc(sizeof(pdx_thread_kit), err);
    pdx_thread_kit *kit = equipment->kits[thread];
    if (kit == NULL)
        return NULL;
    pid_t process = getpid();
    if (kit->ring != NULL && kit->depth == depth && kit->process == process &&
        pdx_ring_failure(kit->ring) == 0)
        return kit;
    pdx_ring_close(kit->ring);
    kit->ring = NULL;
    kit->depth = depth;
    kit->process = process;
    return depth == 0 || pdx_ring_open(depth, &kit->ring, refusal, err) ? kit : NULL;
}
