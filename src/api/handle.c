/* Opens and closes an index, and makes more of it resident when a call first needs that.
 *
 * That happens under the equipment's lock, and beside calls that do not read those parts. A call
 * that does read them has been through the lock since, so searches themselves take none. */
#include "api/handle.h"

#include "base/memory.h"
#include "index/store/text_reader.h"

static void take_sizes(pairdex_index *open)
{
    open->resident_bytes = pdx_segments_resident_bytes(&open->index.segments);
    open->opening_bytes = pdx_index_loaded_bytes(&open->index);
}

static pairdex_index *open_with(const char *path, const pdx_resources *resources, bool direct,
                                pdx_error *err)
{
    pairdex_index *open = pdx_alloc(sizeof *open, err);
    if (open == NULL)
        return NULL;
    open->resources = *resources;
    if (!pdx_index_open(&open->index, path, PDX_OPEN_ALL | (direct ? PDX_OPEN_DIRECT : 0),
                        pdx_budget_read(resources->memory_bytes).index, err)) {
        pairdex_close(open);
        return NULL;
    }
    open->direct_refused = direct && !open->index.direct;
    take_sizes(open);
    return open;
}

pairdex_index *pairdex_open(const char *path, const pairdex_open_options *options,
                            const pairdex_runtime *runtime, pairdex_error *error)
{
    pdx_error err = {0};
    pairdex_open_options taken;
    pdx_resources resources;
    pairdex_index *open = NULL;
    if (pdx_api_take(&taken, sizeof taken, options, &err) &&
        pdx_api_resources(runtime, &resources, &err))
        open = open_with(path, &resources, !taken.buffered, &err);
    (void)pdx_api_return(&err, error);
    return open;
}

pairdex_index *pairdex_reopen(const pairdex_index *index, pairdex_error *error)
{
    pdx_error err = {0};
    bool direct = index->index.direct || index->direct_refused;
    pairdex_index *open = open_with(index->index.path, &index->resources, direct, &err);
    (void)pdx_api_return(&err, error);
    return open;
}

bool pairdex_has_newer(const pairdex_index *index, bool *newer, pairdex_error *error)
{
    pdx_error err = {0};
    pdx_manifest now;
    *newer = pdx_manifest_read(&now, index->index.path, &err) &&
             now.checksum != index->index.manifest.checksum;
    pdx_manifest_free(&now);
    return pdx_api_return(&err, error);
}

void pairdex_close(pairdex_index *index)
{
    if (index == NULL)
        return;
    pdx_equipment_free(index->equipment);
    pdx_index_close(&index->index);
    pdx_free(index);
}

/* What becomes resident takes memory that the cache of earlier searches may hold. */
static bool make_resident(pairdex_index *open, const pdx_api_needs *needs, pdx_equipment *equipment,
                          pdx_error *err)
{
    bool bounds = needs->bounds && !open->has_bounds;
    bool text = needs->text_purpose != NULL && !open->has_text;
    if (!bounds && !text)
        return true;
    if (text && !pdx_index_use_text(&open->index, needs->text_purpose, err))
        return false;
    open->has_text |= text;
    pdx_equipment_drop_cache(equipment);
    open->has_bounds |= bounds && pdx_index_load_bounds(&open->index, err);
    take_sizes(open);
    return !pdx_failed(err);
}

bool pdx_api_lease(pairdex_index *open, pdx_api_needs needs, pdx_lease *lease, pdx_error *err)
{
    pdx_equipment *equipment = pdx_equipment_lock(&open->equipment, err);
    if (equipment == NULL)
        return false;
    bool ok = make_resident(open, &needs, equipment, err);
    needs.demand.usable_bytes = open->resources.memory_bytes;
    needs.demand.resident_bytes = open->resident_bytes;
    needs.demand.block_bytes = open->index.manifest.settings.block_bytes;
    needs.demand.threads = open->resources.threads;
    needs.demand.task_extra_bytes = open->has_text ? PDX_TEXT_READER_BYTES : 0;
    ok = ok && pdx_lease_begin(lease, equipment, needs.demand, needs.single, err);
    pdx_equipment_unlock(equipment);
    return ok;
}
