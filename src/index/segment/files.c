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

bool pdx_is_file_name(const char *name)
{
    return strspn(name, "0123456789abcdef") == DIGEST_DIGITS &&
           (strcmp(name + DIGEST_DIGITS, PDX_SEGMENT_SUFFIX) == 0 ||
            strcmp(name + DIGEST_DIGITS, PDX_DELETIONS_SUFFIX) == 0);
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

bool pdx_staged_file_open(pdx_staged_file *draft, pdx_directory *dir, uint64_t block_bytes,
                          pdx_error *err)
{
    *draft = (pdx_staged_file){dir, pdx_directory_stage(dir, err), NULL};
    if (draft->path != NULL)
        draft->out = pdx_block_writer_create(draft->path, (uint32_t)block_bytes, err);
    return draft->out != NULL;
}

bool pdx_staged_file_finish(pdx_staged_file *draft, const char *suffix, pdx_file_record *record,
                            pdx_error *err)
{
    *record =
        (pdx_file_record){pdx_block_writer_digest(draft->out), pdx_block_writer_count(draft->out),
                          pdx_block_writer_payload(draft->out) + PDX_CHECKSUM_BYTES};
    pdx_file_name name = pdx_file_name_of(record, suffix);
    return pdx_block_writer_finish(draft->out, err) &&
           pdx_directory_adopt(draft->dir, draft->path, name.text, err);
}

void pdx_staged_file_close(pdx_staged_file *draft)
{
    pdx_block_writer_free(draft->out);
    pdx_free(draft->path);
    *draft = (pdx_staged_file){0};
}
