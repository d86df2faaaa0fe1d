/* pairdex_get: finds each id in the id tables and streams its text. It borrows the equipment of the
 * index's searches, so its blocks come through their ring and cache, and are counted alike. */
#include "api/handle.h"
#include "index/segment/lookup.h"
#include "input/queries/query_file.h"

typedef struct getter {
    const pairdex_index *open;
    const pairdex_text *ids; /* the ids that come before those of the file */
    size_t id_count;
    pdx_id_file *id_file; /* or NULL */
    pairdex_document_sink sink;
    pdx_worker_tools *tools; /* those of the lease's one kit */
    pdx_error *err;
} getter;

static bool go_on(const getter *run, bool wanted)
{
    return wanted || pdx_fail(run->err, PDX_ERR_CANCELLED, "interrupted");
}

static bool give(const getter *run, pairdex_text id, pairdex_field_part *part, pdx_bytes text)
{
    part->text = pdx_api_text(text);
    bool wanted = run->sink.part(run->sink.context, id, part);
    part->first = false;
    return go_on(run, wanted);
}

static bool give_text(const getter *run, pairdex_text id, const pdx_found_document *found)
{
    static const pdx_bytes line_feed = {(const uint8_t *)"\n", 1};
    pdx_text_reader *reader = run->tools->text;
    bool ok = pdx_text_reader_seek(reader, found->segment->text, found->place, run->err);
    for (pdx_text_part stored; ok && pdx_text_reader_next(reader, &stored, run->err);) {
        pairdex_field_part part = {pdx_api_text(stored.field.name), .first = stored.starts_field};
        ok = (part.first || !stored.starts_value || give(run, id, &part, line_feed)) &&
             give(run, id, &part, stored.text);
    }
    return !pdx_failed(run->err);
}

static bool give_document(const getter *run, pairdex_text id)
{
    uint64_t start_nanos = pdx_now_nanos();
    pdx_found_document found;
    pdx_fetch *fetch = &run->tools->fetch;
    pdx_fetch_reset(fetch);
    bool ok =
        pdx_find_document(&run->open->index.segments, fetch, pdx_api_bytes(id), &found, run->err) &&
        (found.segment == NULL || run->sink.part == NULL || give_text(run, id, &found));
    pdx_fetch_settle(fetch);
    if (!ok || run->sink.done == NULL)
        return ok;
    pairdex_result result = pdx_api_result(&fetch->counts, start_nanos);
    result.hits = found.segment != NULL;
    return go_on(run, run->sink.done(run->sink.context, id, &result));
}

/* The only task, so it runs on the caller's stack, where callbacks belong. */
static void give_documents(void *context, pdx_task *task)
{
    const getter *run = context;
    run->tools->fetch.task = task;
    bool ok = true;
    for (size_t i = 0; ok && i < run->id_count; i++)
        ok = give_document(run, run->ids[i]);
    for (pdx_bytes id; ok && run->id_file != NULL;)
        ok = pdx_id_file_next(run->id_file, &id, run->err) && id.data != NULL &&
             give_document(run, pdx_api_text(id));
}

static void report_fallbacks(const getter *run, const pdx_lease *lease, int ring_refusal)
{
    pdx_error notice;
    if (pdx_equipment_note_refusals(lease->equipment, ring_refusal, run->open->direct_refused,
                                    &notice))
        pdx_notice(&run->open->resources.observer, "%s", notice.message);
}

static void run_with(const pdx_lease *lease, getter *run)
{
    pdx_kit *kit = lease->kits;
    bool ring = !lease->equipment->ring_refused;
    int refusal = 0;
    run->tools = &kit->tools;
    kit->tools.fetch.cache = lease->cache;
    kit->tools.fetch.counting = true;
    kit->tools.fetch.most_ahead = 0;
    if (!pdx_worker_tools_read_text(&kit->tools, run->err) ||
        (ring && !pdx_kit_open_ring(kit, PDX_DEFAULT_DEPTH, &refusal, run->err)))
        return;
    report_fallbacks(run, lease, refusal);
    pdx_tasks_options tasks = {ring ? kit->ring : NULL, kit->depth, 1, run, give_documents, NULL};
    (void)pdx_tasks_run(&tasks, run->err);
    if (tasks.ring != NULL)
        report_fallbacks(run, lease, pdx_ring_failure(tasks.ring));
}

bool pairdex_get(pairdex_index *index, const pairdex_text *ids, size_t id_count,
                 const char *id_file, const pairdex_document_sink *sink, pairdex_error *error)
{
    pdx_error err = {0};
    pdx_lease lease = {0};
    getter run = {index, ids, id_count, .err = &err};
    bool ok =
        pdx_api_take(&run.sink, sizeof run.sink, sink, &err) &&
        pdx_api_lease(index, (pdx_api_needs){.text_purpose = "get", .single = true}, &lease, &err);
    if (ok && id_file != NULL)
        run.id_file = pdx_id_file_open(
            id_file, NULL, pdx_budget_read(index->resources.memory_bytes).query_file_bytes,
            &index->resources.observer, &err);
    if (ok && !pdx_failed(&err))
        run_with(&lease, &run);
    pdx_lease_end(&lease);
    pdx_id_file_close(run.id_file);
    return pdx_api_return(&err, error);
}
