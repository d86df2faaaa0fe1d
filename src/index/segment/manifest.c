/* Reads and writes the manifest:
 *
 *     | "PAIRDEX\n" | version, 4 bytes | section | section | ... | XXH3-64 of all before it |
 *     section:  | tag, a varint | size, a varint | so many bytes |
 *
 * Most sections are a "row": one of the structures of manifest.h, with each of its 64-bit members
 * as a varint. So the order of those members is part of the format. Zeros at the end of a row
 * are left out, which lets rows grow from one version to the next. Nothing that is read is
 * trusted: it is checked here, or by the module that opens the part it describes. */
#include "index/segment/manifest.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "io/directory.h"

#define MOST_BYTES (4 * PDX_MIB)

static const uint8_t magic[8] = "PAIRDEX\n";

enum { HEAD_BYTES = sizeof magic + sizeof(uint32_t) };
enum { TAG_SETTINGS = 1, TAG_ANALYZER, TAG_STATE, TAG_SEGMENT, TAG_FIELDS = 32, TAG_STORED_FIELDS };

/* The row of TAG_STATE. */
typedef struct state_row {
    uint64_t fingerprint, distinct_ids;
} state_row;

/* The rows of a segment, with the tags from TAG_SEGMENT on. A row of zeros is left out. */
#define ROW(member) offsetof(pdx_segment_record, member), sizeof((pdx_segment_record *)0)->member
static const struct row {
    size_t offset, size_bytes;
} rows[] = {{ROW(head)},  {ROW(lists)},   {ROW(termdict)}, {ROW(names)},
            {ROW(freqs)}, {ROW(deleted)}, {ROW(text)},     {ROW(ids)}};

void pdx_manifest_free(pdx_manifest *manifest)
{
    pdx_analyzer_free(manifest->analyzer);
    pdx_free(manifest->segments);
    *manifest = (pdx_manifest){0};
}

void pdx_manifest_take_settings(pdx_manifest *manifest, pdx_manifest *other)
{
    PDX_ASSERT(manifest->segment_count == 0 && manifest->analyzer == NULL);
    manifest->settings = other->settings;
    manifest->fields = other->fields;
    manifest->stored_fields = other->stored_fields;
    manifest->distinct_ids = other->distinct_ids;
    manifest->analyzer = other->analyzer;
    other->analyzer = NULL;
}

pdx_field_totals pdx_live_field(const pdx_segment_record *record, uint32_t field)
{
    pdx_field_summary all = pdx_field_summary_of(&record->freqs, field);
    bool named = record->freqs.named_fields > 0;
    uint64_t length = named ? record->deleted.fields[field].length : record->deleted.length;
    uint64_t empty =
        named ? record->deleted.fields[field].empty_documents : record->deleted.empty_documents;
    return (pdx_field_totals){all.total_length - length,
                              pdx_live_documents(record) - (all.empty_documents - empty)};
}

bool pdx_manifest_splice(pdx_manifest *manifest, size_t from, size_t until,
                         const pdx_segment_record *record, pdx_error *err)
{
    PDX_ASSERT(from <= until && until <= manifest->segment_count);
    size_t added = record != NULL;
    size_t after = manifest->segment_count - until;
    size_t count = from + added + after;
    if (count > PDX_MAX_SEGMENTS)
        return pdx_fail(err, PDX_ERR_LIMIT, "too many segments (the limit is %d)",
                        PDX_MAX_SEGMENTS);
    if (count > manifest->segment_count) {
        pdx_segment_record *grown = pdx_resize(manifest->segments, count * sizeof *grown, err);
        if (grown == NULL)
            return false;
        manifest->segments = grown;
    }
    if (after > 0)
        memmove(manifest->segments + from + added, manifest->segments + until,
                after * sizeof *record);
    if (record != NULL)
        manifest->segments[from] = *record;
    manifest->segment_count = count;
    return true;
}

static bool put_section(pdx_buffer *out, size_t tag, const void *data, size_t size_bytes,
                        pdx_error *err)
{
    return pdx_buffer_append_varint(out, tag, err) &&
           pdx_buffer_append_varint(out, size_bytes, err) &&
           pdx_buffer_append(out, data, size_bytes, err);
}

static bool put_row(pdx_buffer *out, size_t tag, const void *row, size_t size_bytes, pdx_error *err)
{
    uint8_t bytes[sizeof(pdx_segment_record) / sizeof(uint64_t) * PDX_VARINT_MAX_BYTES];
    uint8_t *at = bytes;
    const uint8_t *end = bytes; /* after the last number that is not 0 */
    for (size_t offset = 0; offset < size_bytes; offset += sizeof(uint64_t)) {
        uint64_t value = pdx_load64((const char *)row + offset);
        at = pdx_varint_put(at, value);
        end = value != 0 ? at : end;
    }
    return end == bytes || put_section(out, tag, bytes, (size_t)(end - bytes), err);
}

static bool put_names(pdx_buffer *out, size_t tag, const pdx_field_names *names, pdx_error *err)
{
    return names->count == 0 || put_section(out, tag, names->list, strlen(names->list), err);
}

bool pdx_manifest_encode(pdx_manifest *manifest, pdx_buffer *out, pdx_error *err)
{
    const uint32_t version = manifest->format_version = PDX_FORMAT_VERSION;
    const state_row state = {manifest->fingerprint, manifest->distinct_ids};
    pdx_buffer analyzer = {0};
    bool ok = pdx_buffer_append(out, magic, sizeof magic, err) &&
              pdx_buffer_append(out, &version, sizeof version, err) &&
              put_row(out, TAG_SETTINGS, &manifest->settings, sizeof manifest->settings, err) &&
              pdx_analyzer_write(manifest->analyzer, &analyzer, err) &&
              put_section(out, TAG_ANALYZER, analyzer.data, analyzer.size, err) &&
              put_row(out, TAG_STATE, &state, sizeof state, err) &&
              put_names(out, TAG_FIELDS, &manifest->fields, err) &&
              put_names(out, TAG_STORED_FIELDS, &manifest->stored_fields, err);
    pdx_buffer_free(&analyzer);
    for (size_t i = 0; i < manifest->segment_count; i++)
        for (size_t row = 0; ok && row < PDX_COUNT_OF(rows); row++)
            ok = put_row(out, TAG_SEGMENT + row, (char *)&manifest->segments[i] + rows[row].offset,
                         rows[row].size_bytes, err);
    if (!ok)
        return false;
    manifest->checksum = XXH3_64bits(out->data, out->size);
    manifest->size_bytes = out->size + PDX_CHECKSUM_BYTES;
    return pdx_buffer_append(out, &manifest->checksum, PDX_CHECKSUM_BYTES, err);
}

static void get_row(pdx_scan *scan, void *row, size_t size_bytes)
{
    for (size_t offset = 0; offset < size_bytes; offset += sizeof(uint64_t))
        pdx_store64((char *)row + offset, scan->at < scan->end ? pdx_scan_varint(scan) : 0);
}

static void get_state(pdx_scan *scan, pdx_manifest *manifest)
{
    state_row state;
    get_row(scan, &state, sizeof state);
    manifest->fingerprint = state.fingerprint;
    manifest->distinct_ids = state.distinct_ids == 1;
}

static void get_names(pdx_scan *scan, pdx_field_names *names, bool indexed)
{
    pdx_error ignored = {0};
    scan->bad = !pdx_field_names_parse(names, pdx_span(scan->at, scan->end), "", &ignored) ||
                (indexed && !pdx_field_names_check_indexed(names, "", &ignored));
    scan->at = scan->end;
}

/* Version 1 does not record the version of each segment, since it can only be 1. */
static void supply_versions(pdx_manifest *manifest)
{
    for (size_t i = 0; manifest->format_version == 1 && i < manifest->segment_count; i++)
        manifest->segments[i].head.format_version = 1;
}

static bool get_section(pdx_manifest *manifest, const char *path, uint64_t tag, pdx_scan *body,
                        pdx_error *err)
{
    size_t count = manifest->segment_count;
    const pdx_segment_record fresh = {.home = path, .deletions_home = path};
    if (tag == TAG_SEGMENT && !pdx_manifest_splice(manifest, count, count, &fresh, err))
        return false;
    if (tag == TAG_SETTINGS)
        get_row(body, &manifest->settings, sizeof manifest->settings);
    else if (tag == TAG_ANALYZER && manifest->analyzer == NULL)
        manifest->analyzer = pdx_analyzer_read(body, err);
    else if (tag == TAG_STATE)
        get_state(body, manifest);
    else if (tag == TAG_FIELDS)
        get_names(body, &manifest->fields, true);
    else if (tag == TAG_STORED_FIELDS)
        get_names(body, &manifest->stored_fields, false);
    else if (tag - TAG_SEGMENT < PDX_COUNT_OF(rows) && manifest->segment_count > 0)
        get_row(body,
                (char *)&manifest->segments[manifest->segment_count - 1] +
                    rows[tag - TAG_SEGMENT].offset,
                rows[tag - TAG_SEGMENT].size_bytes);
    else
        return false;
    return !pdx_failed(err) && !body->bad && body->at == body->end;
}

static bool is_coding(const pdx_coding *coding)
{
    return coding->codec < PDX_CODEC_COUNT && coding->sampling <= PDX_SAMPLING_B &&
           coding->sampling_value <= UINT32_MAX && coding->bitmaps <= PDX_BITMAPS_PAPER &&
           (coding->sampling >= PDX_SAMPLING_A) == (coding->sampling_value != 0);
}

static bool has_sound_contents(const pdx_manifest *manifest)
{
    const pdx_index_settings *settings = &manifest->settings;
    return settings->store <= 1 && (settings->store == 1 || manifest->stored_fields.count == 0) &&
           isfinite(settings->impact_scale) && settings->impact_scale >= 0 &&
           (settings->impacts == 0 ||
            (settings->impacts == 1 && settings->index_options == PDX_INDEX_FREQS &&
             manifest->fields.count == 0));
}

/* A difference that would be negative wraps round, and so is too large. */
static bool has_sound_fields(const pdx_manifest *manifest, const pdx_segment_record *record)
{
    bool has_lengths = manifest->settings.index_options != PDX_INDEX_DOCS;
    bool ok = record->freqs.named_fields == (has_lengths ? manifest->fields.count : 0) &&
              record->freqs.impacts == manifest->settings.impacts;
    for (uint32_t field = 0; ok && field < PDX_MAX(record->freqs.named_fields, 1U); field++) {
        pdx_field_totals live = pdx_live_field(record, field);
        ok = live.length <= record->freqs.total_length &&
             live.documents <= pdx_live_documents(record);
    }
    return ok;
}

static bool is_consistent(const pdx_manifest *manifest)
{
    const pdx_index_settings *settings = &manifest->settings;
    const uint64_t most_blocks = (uint64_t)1 << 40;
    bool ok = manifest->analyzer != NULL && pdx_is_block_size(settings->block_bytes) &&
              settings->index_options <= PDX_INDEX_POSITIONS && is_coding(&settings->coding) &&
              settings->pairs_per_round <= UINT32_MAX && has_sound_contents(manifest);
    for (size_t i = 0; ok && i < manifest->segment_count; i++) {
        const pdx_segment_record *record = &manifest->segments[i];
        ok = record->head.documents - 1 < PDX_MAX_SEGMENT_DOCUMENTS &&
             record->head.format_version - 1 < manifest->format_version &&
             record->deleted.documents < record->head.documents &&
             record->deleted.length <= record->freqs.total_length &&
             record->head.file.blocks < most_blocks && record->deleted.file.blocks < most_blocks &&
             record->head.file.block_bytes == settings->block_bytes &&
             (record->deleted.documents == 0 ||
              pdx_is_block_size(record->deleted.file.block_bytes)) &&
             is_coding(&record->head.coding) && has_sound_fields(manifest, record);
    }
    return ok;
}

static bool damaged(const char *path, const char *cause, pdx_error *err)
{
    return pdx_fail(err, PDX_ERR_CORRUPT, "%s/" PDX_MANIFEST_NAME ": block 0 is damaged: %s", path,
                    cause);
}

static bool decode(pdx_manifest *manifest, const char *path, const pdx_buffer *file, pdx_error *err)
{
    if (file->size < HEAD_BYTES + PDX_CHECKSUM_BYTES)
        return damaged(path, "the file ends early", err);
    if (memcmp(file->data, magic, sizeof magic) != 0)
        return damaged(path, "it is not the manifest of a Pairdex index", err);
    size_t size_bytes = file->size - PDX_CHECKSUM_BYTES;
    uint32_t version = pdx_load32(file->data + sizeof magic);
    manifest->format_version = version;
    manifest->size_bytes = file->size;
    manifest->checksum = XXH3_64bits(file->data, size_bytes);
    bool sound = manifest->checksum == pdx_load64(file->data + size_bytes);
    if (version > PDX_FORMAT_VERSION)
        return pdx_fail(err, PDX_ERR_CORRUPT,
                        "%s/" PDX_MANIFEST_NAME ": format version %" PRIu32
                        " needs a newer Pairdex; this one reads up to version %d%s",
                        path, version, PDX_FORMAT_VERSION,
                        sound ? "" : " (or block 0 is damaged: its checksum is wrong)");
    if (!sound)
        return damaged(path, "its checksum is wrong", err);
    pdx_scan scan = pdx_scan_of(file->data + HEAD_BYTES, size_bytes - HEAD_BYTES);
    bool ok = version != 0;
    while (ok && scan.at < scan.end) {
        uint64_t tag = pdx_scan_varint(&scan);
        uint64_t body_bytes = pdx_scan_varint(&scan);
        const uint8_t *data = pdx_scan_bytes(&scan, body_bytes);
        pdx_scan body = {data, scan.at, false};
        ok = !scan.bad && get_section(manifest, path, tag, &body, err);
    }
    supply_versions(manifest);
    return (ok && is_consistent(manifest)) || damaged(path, "a section is malformed", err);
}

/* Succeeds with *absent set if there is no such file. */
static bool load(const char *path, pdx_buffer *file, bool *absent, pdx_error *err)
{
    char *name = pdx_format(err, "%s/" PDX_MANIFEST_NAME, path);
    int failure = name == NULL ? ENOMEM : pdx_read_small_file(name, MOST_BYTES, file, err);
    *absent = failure == ENOENT || failure == ENOTDIR || failure == EISDIR || failure == EFBIG;
    bool ok = failure == 0 || *absent ||
              pdx_fail_errno(err, failure, "%s/" PDX_MANIFEST_NAME ": cannot read", path);
    pdx_free(name);
    return ok;
}

static bool no_index(const char *path, pdx_error *err)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return pdx_fail_errno(err, errno, "%s: cannot open the index", path);
    return pdx_fail(err, PDX_ERR_INPUT, "%s is not a Pairdex index: it %s", path,
                    S_ISDIR(status.st_mode) ? "has no manifest" : "is not a directory");
}

bool pdx_manifest_read(pdx_manifest *manifest, const char *path, pdx_error *err)
{
    pdx_buffer file = {0};
    bool absent = false;
    *manifest = (pdx_manifest){0};
    bool ok = load(path, &file, &absent, err) &&
              (absent ? no_index(path, err) : decode(manifest, path, &file, err));
    pdx_buffer_free(&file);
    if (!ok)
        pdx_manifest_free(manifest);
    return ok;
}

/* A text may start with the magic too, but not go on with the zero bytes of a version. */
static bool is_head(const uint8_t *head)
{
    return memcmp(head, magic, sizeof magic) == 0 && pdx_load32(head + sizeof magic) <= UINT16_MAX;
}

bool pdx_entry_is_manifest(const pdx_entry *entry)
{
    uint8_t head[HEAD_BYTES];
    return pdx_entry_read(entry, 0, head, sizeof head) && is_head(head);
}

bool pdx_manifest_exists(const char *path, bool *exists, pdx_error *err)
{
    pdx_buffer file = {0};
    bool absent = false;
    bool ok = load(path, &file, &absent, err);
    *exists = ok && !absent && file.size >= HEAD_BYTES && is_head(file.data);
    pdx_buffer_free(&file);
    return ok;
}
