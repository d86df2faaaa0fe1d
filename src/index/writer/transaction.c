/* Begins, commits and abandons a transaction. Files are immutable and named after their content, so
 * the old and the new state of an index can share a directory, and replacing the manifest switches
 * from one to the other. Files that the manifest no longer names are removed afterwards.
 *
 * A file is removed or replaced only if its content shows that Pairdex wrote it. A name is no
 * proof. */
#include "index/writer/transaction.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "index/segment/totals.h"
#include <unistd.h>

static bool is_data_file(const void *context, const pdx_entry *entry)
{
    (void)context;
    return pdx_is_data_file(entry);
}

static bool is_not_data_file(const void *context, const pdx_entry *entry)
{
    return !is_data_file(context, entry);
}

static bool has_manifest_name(const void *context, const pdx_entry *entry)
{
    (void)context;
    return strcmp(entry->name, PDX_MANIFEST_NAME) == 0 && S_ISREG(entry->status.st_mode);
}

static bool is_index_file(const void *context, const pdx_entry *entry)
{
    return has_manifest_name(context, entry) ? pdx_entry_is_manifest(entry)
                                             : pdx_is_data_file(entry);
}

static bool is_foreign(const void *context, const pdx_entry *entry)
{
    return !has_manifest_name(context, entry) && !pdx_is_data_file(entry);
}

/* An index with a damaged manifest is known by its segments. A directory that has nothing but
 * segments is what a killed build left. */
static bool inspect(const char *path, bool *is_index, pdx_error *err)
{
    struct stat status;
    *is_index = false;
    if (lstat(path, &status) != 0)
        return errno == ENOENT || pdx_fail_errno(err, errno, "%s: cannot create the index", path);
    if (stat(path, &status) != 0)
        return pdx_fail_errno(err, errno, "%s: cannot follow the link", path);
    if (!pdx_manifest_exists(path, is_index, err))
        return false;
    if (*is_index || (S_ISDIR(status.st_mode) && !pdx_directory_any(path, is_not_data_file)))
        return true;
    *is_index = pdx_directory_any(path, is_data_file) && !pdx_directory_any(path, is_foreign);
    return *is_index || pdx_fail(err, PDX_ERR_INPUT,
                                 "%s exists and is not a Pairdex index, so it is left alone", path);
}

bool pdx_transaction_check(const char *path, pdx_transaction_mode mode, pdx_error *err)
{
    bool is_index = false;
    return inspect(path, &is_index, err) &&
           (!is_index || mode == PDX_TRANSACTION_REPLACE ||
            pdx_fail(err, PDX_ERR_INPUT, "%s is already an index; -f replaces it", path));
}

static bool is_obsolete(const void *context, const pdx_entry *entry)
{
    const pdx_manifest *manifest = context;
    bool obsolete = true;
    for (size_t i = 0; obsolete && i < manifest->segment_count; i++) {
        const pdx_segment_record *record = &manifest->segments[i];
        pdx_file_name segment = pdx_file_name_of(&record->head.file, PDX_SEGMENT_SUFFIX);
        pdx_file_name deletions = pdx_file_name_of(&record->deleted.file, PDX_DELETIONS_SUFFIX);
        obsolete =
            strcmp(entry->name, segment.text) != 0 && strcmp(entry->name, deletions.text) != 0;
    }
    return obsolete && pdx_is_data_file(entry);
}

static bool inspect_target(pdx_transaction *txn, pdx_transaction_mode mode, pdx_error *err)
{
    pdx_manifest_free(&txn->manifest);
    return mode == PDX_TRANSACTION_UPDATE ? pdx_manifest_read(&txn->manifest, txn->path, err)
                                          : pdx_transaction_check(txn->path, mode, err);
}

/* The target is inspected before the lock, so that none is put where there is no index, and after
 * it, when nobody else can change it. */
bool pdx_transaction_begin(pdx_transaction *txn, const char *path, pdx_transaction_mode mode,
                           const pdx_resources *resources, pdx_error *err)
{
    *txn = (pdx_transaction){path, .resources = *resources};
    if (!inspect_target(txn, mode, err))
        return false;
    txn->dir = pdx_directory_lock(path, is_index_file, &txn->resources.observer, err);
    if (txn->dir == NULL || !inspect_target(txn, mode, err))
        return false;
    const char *home = pdx_directory_path(txn->dir);
    txn->temp.path = resources->temp_dir != NULL ? resources->temp_dir : home;
    txn->counted_segments = txn->manifest.segment_count;
    for (size_t i = 0; i < txn->manifest.segment_count; i++)
        txn->manifest.segments[i].home = txn->manifest.segments[i].deletions_home = home;
    if (mode == PDX_TRANSACTION_UPDATE)
        pdx_entries_remove(home, is_obsolete, &txn->manifest);
    return true;
}

bool pdx_transaction_refuse(const pdx_transaction *txn, pdx_error *err)
{
    return pdx_fail(err, PDX_ERR_MEMORY,
                    "%s: --reorder takes at most %" PRIu64
                    " documents under this memory cap; give -S 16M and 8M more for each million, "
                    "or build shards",
                    txn->path, txn->most_reordered);
}

bool pdx_transaction_splice(pdx_transaction *txn, size_t from, size_t until,
                            const pdx_segment_record *record, pdx_error *err)
{
    txn->counted_segments = PDX_MIN(txn->counted_segments, from);
    return pdx_manifest_splice(&txn->manifest, from, until, record, err);
}

static bool link_in(pdx_transaction *txn, const char *home, const pdx_file_record *file,
                    const char *suffix, pdx_error *err)
{
    if (file->blocks == 0 || home == pdx_directory_path(txn->dir))
        return true;
    pdx_file_name name = pdx_file_name_of(file, suffix);
    char *path = pdx_format(err, "%s/%s", home, name.text);
    bool ok = path != NULL && pdx_directory_link(txn->dir, path, name.text, err);
    pdx_free(path);
    return ok;
}

bool pdx_transaction_commit(pdx_transaction *txn, pdx_error *err)
{
    pdx_manifest *manifest = &txn->manifest;
    pdx_buffer bytes = {0};
    bool ok = pdx_count_new_terms(manifest, txn->counted_segments,
                                  pdx_budget_update(txn->resources.memory_bytes).terms,
                                  &txn->resources.observer, err);
    for (size_t i = 0; ok && i < manifest->segment_count; i++) {
        const pdx_segment_record *record = &manifest->segments[i];
        ok = link_in(txn, record->home, &record->head.file, PDX_SEGMENT_SUFFIX, err) &&
             link_in(txn, record->deletions_home, &record->deleted.file, PDX_DELETIONS_SUFFIX, err);
    }
    ok = ok && pdx_manifest_encode(manifest, &bytes, err) &&
         pdx_progress(&txn->resources.observer, "publish", 0, 0, err) &&
         pdx_directory_commit(txn->dir, PDX_MANIFEST_NAME, bytes.data, bytes.size, err);
    pdx_buffer_free(&bytes);
    if (ok)
        pdx_entries_remove(pdx_directory_path(txn->dir), is_obsolete, manifest);
    return ok;
}

void pdx_transaction_close(pdx_transaction *txn)
{
    pdx_directory_close(txn->dir);
    pdx_manifest_free(&txn->manifest);
    txn->dir = NULL;
}

const char *pdx_temp_path_of(const pdx_resources *resources)
{
    const char *usual = getenv("TMPDIR");
    if (resources->temp_dir != NULL)
        return resources->temp_dir;
    return usual != NULL && usual[0] != '\0' ? usual : "/tmp";
}

/* A link to the index is the user's, so it stays, and with it the emptied directory. */
bool pdx_index_remove(const char *path, pdx_error *err)
{
    pdx_error failure = {0};
    pdx_directory *dir = NULL;
    if (pdx_transaction_check(path, PDX_TRANSACTION_REPLACE, &failure))
        dir = pdx_directory_lock(path, is_index_file, NULL, &failure);
    if (dir == NULL) {
        if (failure.system_errno != ENOENT)
            pdx_error_adopt(err, &failure);
        return failure.system_errno == ENOENT;
    }
    pdx_entries_remove(path, has_manifest_name, NULL);
    pdx_entries_remove(path, is_data_file, NULL);
    pdx_directory_close(dir);
    return rmdir(path) == 0 || errno == ENOENT || errno == ENOTDIR ||
           pdx_fail_errno(err, errno, "%s: cannot remove", path);
}
