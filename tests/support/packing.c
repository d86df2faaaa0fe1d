/* Makes compressed files and archives in memory, with libarchive. */
#include "support/packing.h"

#include <archive.h>
#include <archive_entry.h>

#include "support/reading.h"

enum { MOST_BYTES = 2 * 1024 * 1024 };

static uint8_t *room(size_t size_bytes)
{
    return (uint8_t *)test_times(" ", size_bytes);
}

static void add_member(struct archive *out, const char *name, pdx_bytes content)
{
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    if (pdx_starts_with(content, "=>")) {
        archive_entry_set_hardlink(entry, (const char *)content.data + 2);
        content.size = 0;
    }
    archive_entry_set_size(entry, (la_int64_t)content.size);
    cr_assert_eq(archive_write_header(out, entry), ARCHIVE_OK);
    cr_assert_eq(archive_write_data(out, content.data, content.size), (la_ssize_t)content.size);
    archive_entry_free(entry);
}

static struct archive *begin(int format, int filter, pdx_bytes *result)
{
    struct archive *out = archive_write_new();
    uint8_t *bytes = room(MOST_BYTES);
    result->data = bytes;
    cr_assert_eq(archive_write_set_format(out, format), ARCHIVE_OK);
    cr_assert_eq(filter == ARCHIVE_FILTER_ZSTD ? archive_write_add_filter_zstd(out)
                                               : archive_write_add_filter(out, filter),
                 ARCHIVE_OK);
    archive_write_set_bytes_in_last_block(out, 1);
    cr_assert_eq(archive_write_open_memory(out, bytes, MOST_BYTES, &result->size), ARCHIVE_OK);
    return out;
}

pdx_bytes test_pack(test_packer packer, pdx_bytes content)
{
    static const int filters[] = {ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_ZSTD, ARCHIVE_FILTER_XZ,
                                  ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_COMPRESS};
    pdx_bytes result = {NULL, 0};
    struct archive *out = begin(ARCHIVE_FORMAT_RAW, filters[packer], &result);
    add_member(out, "content", content);
    cr_assert_eq(archive_write_free(out), ARCHIVE_OK);
    return result;
}

pdx_bytes test_archive(bool zip, const char *const *members)
{
    pdx_bytes result = {NULL, 0};
    struct archive *out =
        begin(zip ? ARCHIVE_FORMAT_ZIP : ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_NONE, &result);
    for (; *members != NULL; members += 2)
        add_member(out, members[0], pdx_string(members[1]));
    cr_assert_eq(archive_write_free(out), ARCHIVE_OK);
    return result;
}

pdx_bytes test_join(pdx_bytes a, pdx_bytes b)
{
    uint8_t *both = room(a.size + b.size);
    memcpy(both, a.data, a.size);
    memcpy(both + a.size, b.data, b.size);
    return (pdx_bytes){both, a.size + b.size};
}

pdx_bytes test_flipped(pdx_bytes content, size_t at)
{
    pdx_bytes copy = test_join(content, (pdx_bytes){content.data, 0});
    ((uint8_t *)copy.data)[at] ^= 0x10;
    return copy;
}
