/* The files of segments and deletions, each named after its digest. */
#ifndef PDX_INDEX_SEGMENT_FILES_H
#define PDX_INDEX_SEGMENT_FILES_H

#include "index/segment/manifest.h"
#include "io/directory.h"

typedef struct pdx_file_name {
    char text[24];
} pdx_file_name;

pdx_file_name pdx_file_name_of(const pdx_file_record *record, const char *suffix);
/* Whether the entry is a segment or a file of deletions, by its name and by its content. */
bool pdx_is_data_file(const pdx_entry *entry);

pdx_block_file *pdx_file_open(const char *home, const pdx_file_record *record, const char *suffix,
                              bool direct, pdx_error *err);

/* A file being written in an index's directory. Closing a zeroed one is harmless. */
typedef struct pdx_staged_file {
    pdx_directory *dir;    /* the directory that it will join */
    char *path;            /* its name until it is finished */
    pdx_block_writer *out; /* takes its content */
} pdx_staged_file;

bool pdx_staged_file_open(pdx_staged_file *staged, pdx_directory *dir, uint64_t block_bytes,
                          pdx_error *err);
/* Makes the file durable and gives it its name. */
bool pdx_staged_file_finish(pdx_staged_file *staged, const char *suffix, pdx_file_record *record,
                            pdx_error *err);
void pdx_staged_file_close(pdx_staged_file *staged);

#endif
