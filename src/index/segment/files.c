/* Names, opens and writes the block files of an index. A file is written under a staged name, since
 * its digest, and so its final name, is known only at its end. */
#include "index/segment/files.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/memory.h"

enum { DIGEST_DIGITS = 16 };

pdx_file_name pdx_file_name_of(const pdx_file_record *record, const char *suffix)
{
    pdx_file_name name;
    (void)snprintf(name.text, sizeof name.text, "%016" PRIx64 "%s", record->digest, suffix);
    return name;
}

bool pdx_is_data_file(const pdx_entry *entry)
{
    const char *name = entry->name;
    return strspn(name, "0123456789abcdef") == DIGEST_DIGITS &&
           (strcmp(name + DIGEST_DIGITS, PDX_SEGMENT_SUFFIX) == 0 ||
            strcmp(name + DIGEST_DIGITS, PDX_DELETIONS_SUFFIX) == 0) &&
           pdx_entry_has_blocks(entry);
}

pdx_block_file *pdx_file_open(const char *home, const pdx_file_record *record, const char *suffix,
                              bool direct, pdx_error *err)
{
    pdx_file_name name = pdx_file_name_of(record, suffix);
    char *path = pdx_format(err, "%s/%s", home, name.text);
    pdx_block_file *file = path == NULL ? NULL
                                        : pdx_block_file_open(path, (uint32_t)record->block_bytes,
                                                              record->blocks, direct, err);
    pdx_free(path);
    return file;
}

bool pdx_staged_file_open(pdx_staged_file *staged, pdx_directory *dir, uint64_t block_bytes,
                          pdx_error *err)
{
    *staged = (pdx_staged_file){dir, pdx_directory_stage(dir, err), NULL};
    if (staged->path != NULL)
        staged->out = pdx_block_writer_create(staged->path, (uint32_t)block_bytes, err);
    return staged->out != NULL;
}

bool pdx_staged_file_finish(pdx_staged_file *staged, const char *suffix, pdx_file_record *record,
                            pdx_error *err)
{
    *record =
        (pdx_file_record){pdx_block_writer_digest(staged->out), pdx_block_writer_count(staged->out),
                          pdx_block_writer_payload(staged->out) + PDX_CHECKSUM_BYTES};
    pdx_file_name name = pdx_file_name_of(record, suffix);
    return pdx_block_writer_finish(staged->out, err) &&
           pdx_directory_adopt(staged->dir, staged->path, name.text, err);
}

void pdx_staged_file_close(pdx_staged_file *staged)
{
    pdx_block_writer_free(staged->out);
    pdx_free(staged->path);
    *staged = (pdx_staged_file){0};
}
