/* The calls that change an index. Each is a sequence of steps on one pdx_transaction. */
#include "api/write.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/memory.h"
#include "index/segment/totals.h"
#include "index/writer/build.h"
#include "index/writer/deleting/delete.h"
#include "index/writer/merge.h"
#include "index/writer/output_check.h"
#include "index/writer/reorder.h"

typedef pdx_write_call call;

static pdx_transaction_mode mode_for(const pairdex_build_options *options)
{
    return options->replace ? PDX_TRANSACTION_REPLACE : PDX_TRANSACTION_CREATE;
}

static bool begin(call *run, const char *path, bool update, const pairdex_build_options *options,
                  const pairdex_runtime *runtime)
{
    pdx_resources resources;
    pdx_error *err = &run->err;
    run->start_nanos = pdx_now_nanos();
    return pdx_api_take(&run->options, sizeof run->options, options, err) &&
           pdx_settings_duplicates(&run->options, &run->duplicates, err) &&
           pdx_api_resources(runtime, &resources, err) &&
           pdx_transaction_begin(&run->txn, path,
                                 update ? PDX_TRANSACTION_UPDATE : mode_for(&run->options),
                                 &resources, err);
}

static void describe(const call *run, pairdex_report *given)
{
    const pdx_transaction_counts *counts = &run->txn.counts;
    pdx_totals totals = pdx_totals_of(&run->txn.manifest);
    pairdex_report report = {
        .documents = totals.documents,
        .terms = totals.terms,
        .postings = totals.lists.postings,
        .segments = run->txn.manifest.segment_count,
        .total_bytes = totals.total_bytes,
        .bits_per_posting = totals.bits_per_posting,
        .added = counts->added,
        .replaced = counts->replaced,
        .deleted = counts->deleted,
        .unknown_ids = counts->unknown_ids,
        .duplicate_ids = counts->duplicate_ids,
        .malformed_records = counts->input.malformed_records,
        .binary_files = counts->input.binary_files,
        .input_bytes = counts->input.done_bytes,
        .runs = counts->runs,
        .merge_passes = counts->merge_passes,
        .rounds = counts->rounds,
        .peak_memory_bytes = pdx_memory_peak_rss(),
        .peak_temp_bytes = run->txn.temp.peak_bytes,
        .seconds = (double)(pdx_now_nanos() - run->start_nanos) / 1e9,
        .reused = run->reused,
    };
    pdx_api_give(given, &report, sizeof report);
}

bool pdx_write_end(call *run, bool ok, pairdex_report *report, pairdex_error *error)
{
    if (ok && (run->reused || pdx_transaction_commit(&run->txn, &run->err)))
        describe(run, report);
    pdx_transaction_close(&run->txn);
    return pdx_api_return(&run->err, error);
}

/* Makes the steps that follow refuse more documents than could be reordered afterwards. */
static void expect_reordering(call *run)
{
    if (run->options.reorder)
        run->txn.most_reordered = pdx_budget_reordered_documents(run->txn.resources.memory_bytes);
}

static bool reorder_if_asked(call *run)
{
    return !run->options.reorder || pdx_reorder_index(&run->txn, &run->err);
}

/* The ids of the whole index are distinct if the old ones were and the new ones are, because the
 * caller deletes the old documents that have a new id. */
static bool index_inputs(call *run, const pdx_reader_options *input)
{
    pdx_manifest *manifest = &run->txn.manifest;
    size_t from = manifest->segment_count;
    bool distinct = false;
    bool ok =
        pdx_build_segment(&run->txn, input, run->options.pack, &distinct, &run->err) &&
        (distinct || pdx_settle_duplicates(&run->txn, from, run->duplicates, &distinct, &run->err));
    manifest->distinct_ids = distinct && (from == 0 || manifest->distinct_ids);
    return ok;
}

/* Sets `reused` if the index at the path was built from the same files with the same options. One
 * that cannot be opened is built again. */
static bool try_reuse(call *run, const pdx_reader_options *input)
{
    pdx_manifest *manifest = &run->txn.manifest;
    uint64_t fingerprint = 0;
    if (!pdx_settings_fingerprint(&run->txn, &run->options, input, &fingerprint, &run->err))
        return false;
    pdx_index old;
    pdx_error ignored = {0};
    manifest->fingerprint = fingerprint;
    run->reused =
        pdx_index_open(&old, run->txn.path, PDX_OPEN_SCAN,
                       pdx_budget_read(run->txn.resources.memory_bytes).index, &ignored) &&
        fingerprint != 0 && old.manifest.fingerprint == fingerprint;
    if (run->reused) {
        pdx_manifest fresh = *manifest;
        *manifest = old.manifest;
        old.manifest = fresh;
    }
    pdx_index_close(&old);
    return true;
}

static bool keeps_block_size(call *run)
{
    uint32_t given = run->options.block_bytes;
    return given == 0 || given == run->txn.manifest.settings.block_bytes ||
           pdx_fail(&run->err, PDX_ERR_USAGE, "%s has another block size, which only merge changes",
                    run->txn.path);
}

bool pdx_write_prepare(call *run, const char *path, bool adding, const char *const *inputs,
                       size_t input_count, const pairdex_build_options *options,
                       const pairdex_runtime *runtime)
{
    run->duplicates = adding ? PDX_DUPLICATES_LAST : PDX_DUPLICATES_KEEP;
    if (!begin(run, path, adding, options, runtime) ||
        !pdx_settings_input(&run->options, inputs, input_count, &run->input, &run->err))
        return false;
    if (!adding)
        return pdx_settings_create(&run->txn, &run->options, &run->err) &&
               (!run->options.reuse || try_reuse(run, &run->input));
    /* Pipes share their names, so an addition from one must not replace an earlier one. */
    (void)snprintf(run->pipe_suffix, sizeof run->pipe_suffix, "-%016" PRIx64,
                   run->txn.manifest.checksum);
    run->input.pipe_suffix = run->pipe_suffix;
    run->input.adding = true;
    return keeps_block_size(run) && pdx_settings_keep(&run->txn, &run->options, &run->err);
}

bool pdx_write_index(call *run)
{
    if (!run->input.adding) {
        expect_reordering(run);
        return run->reused || (index_inputs(run, &run->input) && reorder_if_asked(run));
    }
    size_t from = run->txn.manifest.segment_count;
    return index_inputs(run, &run->input) &&
           (from == run->txn.manifest.segment_count ||
            pdx_delete_replaced(&run->txn, from, &run->err)) &&
           pdx_merge_tiers(&run->txn, &run->err);
}

bool pairdex_build(const char *path, const char *const *inputs, size_t input_count,
                   const pairdex_build_options *options, const pairdex_runtime *runtime,
                   pairdex_report *report, pairdex_error *error)
{
    call run = {0};
    bool ok = pdx_write_prepare(&run, path, false, inputs, input_count, options, runtime);
    return pdx_write_end(&run, ok && pdx_write_index(&run), report, error);
}

bool pairdex_add(const char *path, const char *const *inputs, size_t input_count,
                 const pairdex_build_options *options, const pairdex_runtime *runtime,
                 pairdex_report *report, pairdex_error *error)
{
    call run = {0};
    bool ok = pdx_write_prepare(&run, path, true, inputs, input_count, options, runtime);
    return pdx_write_end(&run, ok && pdx_write_index(&run), report, error);
}

bool pairdex_delete(const char *path, const char *const *ids, size_t id_count, const char *id_file,
                    const pairdex_runtime *runtime, pairdex_report *report, pairdex_error *error)
{
    call run = {0};
    bool ok = begin(&run, path, true, NULL, runtime) &&
              pdx_settings_keep(&run.txn, &run.options, &run.err) &&
              pdx_delete_ids(&run.txn, ids, id_count, id_file, &run.err);
    return pdx_write_end(&run, ok, report, error);
}

/* Appends the segments of one of the indexes to the transaction. The first index gives the
 * settings. */
static bool take_segments(call *run, const char *const *indexes, size_t number, bool pinned)
{
    pdx_manifest *manifest = &run->txn.manifest;
    pdx_manifest other;
    bool ok = pdx_manifest_read(&other, indexes[number], &run->err);
    if (ok && number == 0)
        pdx_manifest_take_settings(manifest, &other);
    ok = ok && (number == 0 ||
                pdx_settings_agree(manifest, indexes[0], &other, indexes[number], &run->err));
    if (ok && pinned && other.settings.block_bytes != manifest->settings.block_bytes)
        ok = pdx_fail(&run->err, PDX_ERR_USAGE, "%s and %s have different block sizes", indexes[0],
                      indexes[number]);
    manifest->settings.verbatim |= other.settings.verbatim;
    for (size_t i = 0; ok && i < other.segment_count; i++) {
        size_t at = manifest->segment_count;
        other.segments[i].head.pinned = pinned;
        ok = pdx_transaction_splice(&run->txn, at, at, &other.segments[i], &run->err);
    }
    pdx_manifest_free(&other);
    return ok;
}

static bool take_indexes(call *run, const char *const *indexes, size_t count, bool pinned)
{
    for (size_t i = 0; i < count; i++)
        if (!take_segments(run, indexes, i, pinned))
            return false;
    return true;
}

/* Ids that one index repeats were reported when they came in, so they are reported again only if a
 * policy is named. They are still looked for, to record whether any are left. */
static bool settle_duplicates(call *run, size_t index_count)
{
    bool *distinct = &run->txn.manifest.distinct_ids;
    bool known = index_count < 2 && run->options.duplicates == NULL;
    return (index_count < 2 && *distinct) ||
           pdx_settle_duplicates(&run->txn, 0, known ? PDX_DUPLICATES_KNOWN : run->duplicates,
                                 distinct, &run->err);
}

bool pairdex_merge(const char *path, const char *const *indexes, size_t index_count,
                   const pairdex_build_options *options, const pairdex_runtime *runtime,
                   pairdex_report *report, pairdex_error *error)
{
    call run = {.duplicates = PDX_DUPLICATES_KEEP};
    bool ok = begin(&run, path, index_count == 0, options, runtime) &&
              take_indexes(&run, indexes, index_count, false) &&
              pdx_settings_keep(&run.txn, &run.options, &run.err) &&
              settle_duplicates(&run, index_count);
    expect_reordering(&run);
    ok = ok && pdx_merge_segments(&run.txn, 0, &run.err) && reorder_if_asked(&run);
    return pdx_write_end(&run, ok, report, error);
}

bool pairdex_join(const char *path, const char *const *indexes, size_t index_count,
                  const pairdex_build_options *options, const pairdex_runtime *runtime,
                  pairdex_report *report, pairdex_error *error)
{
    call run = {.duplicates = PDX_DUPLICATES_KEEP};
    bool ok = (index_count > 0 || pdx_fail(&run.err, PDX_ERR_USAGE, "no index is given to join")) &&
              begin(&run, path, false, options, runtime) &&
              take_indexes(&run, indexes, index_count, true) &&
              settle_duplicates(&run, index_count);
    return pdx_write_end(&run, ok, report, error);
}

bool pairdex_check_target(const char *path, const pairdex_build_options *options,
                          pairdex_error *error)
{
    pdx_error err = {0};
    pairdex_build_options taken;
    if (pdx_api_take(&taken, sizeof taken, options, &err))
        (void)pdx_transaction_check(path, mode_for(&taken), &err);
    return pdx_api_return(&err, error);
}

bool pairdex_check_output(const char *path, const char *const *inputs, size_t input_count,
                          pairdex_error *error)
{
    pdx_error err = {0};
    (void)pdx_check_output(path, inputs, input_count, &err);
    return pdx_api_return(&err, error);
}

bool pairdex_remove(const char *path, pairdex_error *error)
{
    pdx_error err = {0};
    (void)pdx_index_remove(path, &err);
    return pdx_api_return(&err, error);
}
