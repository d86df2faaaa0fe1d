/* Verifies an index one segment at a time. First every block is read and its checksum compared, and
 * all damage is listed. Only a segment that passes is then decoded, by verify_segment.c. Last, the
 * count of distinct terms, and any claim that no id is repeated, are checked across segments. */
#include "index/check/verify.h"

#include <errno.h>
#include <inttypes.h>

#include "base/memory.h"
#include "index/check/verify_segment.h"
#include "index/segment/index.h"
#include "index/segment/totals.h"
#include "index/writer/deleting/duplicates.h"

#define READ_BYTES PDX_MIB

typedef struct audit {
    const char *path; /* the index's directory */
    const pdx_resources *resources;
    void (*damage)(void *context, const char *message); /* hears of each fault; may be NULL */
    void *context;                                      /* its first argument */
    pdx_manifest manifest;
    uint8_t *buffer;                  /* room for READ_BYTES of blocks */
    uint64_t faults;                  /* how many have been found */
    uint64_t done_bytes, total_bytes; /* the progress of the checksums */
    pdx_error first;                  /* the first fault, which the final error repeats */
} audit;

/* Lists a failure that is the index's fault and goes on; any other ends the audit. */
static bool note(audit *run, const pdx_error *failure, pdx_error *err)
{
    bool missing = failure->system_errno == ENOENT;
    if (!pdx_failed(failure))
        return true;
    if (missing && pdx_index_has_moved_on(&run->manifest, run->path))
        return pdx_fail(err, PDX_ERR_BUSY, "%s was changed while it was verified", run->path);
    if (failure->code != PDX_ERR_CORRUPT && !missing && failure->system_errno != EIO) {
        pdx_error_adopt(err, failure);
        return false;
    }
    run->faults++;
    pdx_error_adopt(&run->first, failure);
    if (run->damage != NULL)
        run->damage(run->context, failure->message);
    return true;
}

static bool check_blocks(audit *run, pdx_block_file *file, uint64_t digest, pdx_error *err)
{
    uint64_t faults = run->faults;
    size_t step = READ_BYTES / file->block_bytes;
    pdx_block_file_expect_scan(file);
    for (uint64_t first = 0; first < file->blocks; first += step) {
        size_t count = PDX_MIN(step, file->blocks - first);
        pdx_error reading = {0};
        bool read = pdx_block_file_read(file, first, count, run->buffer, &reading);
        for (size_t i = 0; read && i < count; i++) {
            const uint8_t *data = run->buffer + i * file->block_bytes;
            pdx_error failure = {0};
            digest -= pdx_block_digest(pdx_load64(data + file->payload_bytes), first + i);
            if (!pdx_block_file_check(file, first + i, data, &failure))
                (void)note(run, &failure, err);
        }
        run->done_bytes += count * file->block_bytes;
        if (!note(run, &reading, err) || !pdx_progress(&run->resources->observer, "checksums",
                                                       run->done_bytes, run->total_bytes, err))
            return false;
    }
    pdx_error failure = {0};
    if (digest != 0 && faults == run->faults)
        pdx_error_set(&failure, PDX_ERR_CORRUPT, 0,
                      "%s is damaged: its blocks are not those that the manifest names",
                      file->path);
    return note(run, &failure, err);
}

static bool check_file(audit *run, const pdx_file_record *record, const char *suffix,
                       pdx_error *err)
{
    pdx_error failure = {0};
    pdx_block_file *file = pdx_file_open(run->path, record, suffix, false, &failure);
    bool ok =
        file != NULL ? check_blocks(run, file, record->digest, err) : note(run, &failure, err);
    pdx_block_file_close(file);
    return ok;
}

static bool check_segment(audit *run, size_t number, pdx_error *err)
{
    const pdx_segment_record *record = &run->manifest.segments[number];
    uint64_t faults = run->faults;
    if (!check_file(run, &record->head.file, PDX_SEGMENT_SUFFIX, err) ||
        (record->deleted.documents > 0 &&
         !check_file(run, &record->deleted.file, PDX_DELETIONS_SUFFIX, err)))
        return false;
    if (run->faults != faults)
        return true;
    pdx_read_budget budget = pdx_budget_read(run->resources->memory_bytes);
    pdx_segments one;
    pdx_error failure = {0};
    if (pdx_segments_open(&one, &run->manifest, number, number + 1, PDX_OPEN_ALL | PDX_OPEN_SCAN,
                          budget.verified_segment, &failure) &&
        (one.at->index_options == PDX_INDEX_DOCS ||
         pdx_freq_store_load_bytes(&one.at->freq_store) + pdx_segment_text_bytes(record) >
             budget.verified_freqs_bytes ||
         pdx_freq_store_load(&one.at->freq_store, &failure)))
        (void)pdx_segment_verify(one.at, &run->manifest.fields, &run->resources->observer,
                                 &failure);
    pdx_segments_close(&one);
    return note(run, &failure, err);
}

static bool check_term_count(audit *run, pdx_error *err)
{
    pdx_error failure = {0};
    uint64_t stated = pdx_totals_of(&run->manifest).terms;
    if (pdx_count_new_terms(&run->manifest, 0,
                            pdx_budget_update(run->resources->memory_bytes).terms,
                            &run->resources->observer, &failure) &&
        pdx_totals_of(&run->manifest).terms != stated)
        pdx_error_set(&failure, PDX_ERR_CORRUPT, 0,
                      "%s/" PDX_MANIFEST_NAME ": block 0 is damaged: it miscounts the terms",
                      run->path);
    return note(run, &failure, err);
}

/* The search for repeated ids gets a transaction without a directory, since it is to change
 * nothing. The index may be read-only, so its temporary files, if the ids need any, go elsewhere.
 */
static bool check_distinct_ids(audit *run, pdx_error *err)
{
    pdx_transaction reading = {run->path, *run->resources, .manifest = run->manifest,
                               .temp.path = pdx_temp_path_of(run->resources)};
    pdx_error failure = {0};
    bool distinct = true;
    if (pdx_settle_duplicates(&reading, 0, PDX_DUPLICATES_KNOWN, &distinct, &failure) && !distinct)
        pdx_error_set(&failure, PDX_ERR_CORRUPT, 0,
                      "%s/" PDX_MANIFEST_NAME
                      ": block 0 is damaged: it says that no id is repeated",
                      run->path);
    return note(run, &failure, err);
}

bool pdx_index_verify(const char *path, const pdx_resources *resources,
                      void (*damage)(void *context, const char *message), void *context,
                      pdx_error *err)
{
    audit run = {path, resources, damage, context, .buffer = pdx_alloc_pages(READ_BYTES, err)};
    pdx_error failure = {0};
    bool ok = run.buffer != NULL;
    if (ok && pdx_manifest_read(&run.manifest, path, &failure))
        run.total_bytes = pdx_totals_of(&run.manifest).total_bytes;
    else if (failure.code == PDX_ERR_CORRUPT)
        ok = note(&run, &failure, err);
    else
        pdx_error_adopt(err, &failure);
    for (size_t i = 0; ok && i < run.manifest.segment_count; i++)
        ok = check_segment(&run, i, err);
    if (!pdx_failed(err) && run.faults == 0)
        (void)(check_term_count(&run, err) &&
               (!run.manifest.distinct_ids || check_distinct_ids(&run, err)));
    if (run.faults > 0)
        pdx_error_set(err, PDX_ERR_CORRUPT, 0, "%s has %" PRIu64 " fault%s: %s", path, run.faults,
                      run.faults == 1 ? "" : "s, the first", run.first.message);
    pdx_manifest_free(&run.manifest);
    pdx_free(run.buffer);
    return !pdx_failed(err);
}
