/* Brings a reader's files, and the members of its archives, before the parser one by one: those
 * of its shard, decompressed, decoded and with their format known. */
#ifndef PDX_INPUT_FILES_H
#define PDX_INPUT_FILES_H

#include "input/file_walk.h"
#include "input/formats/parser.h"
#include "input/shard.h"
#include "input/stream/archive.h"

typedef struct pdx_files {
    const pdx_reader_options *options;
    pdx_parser parser;
    pdx_file_walk walk;
    pdx_found_file file;
    pdx_input input;
    pdx_archive *archive;
    pdx_shard shard;
    uint64_t file_from;   /* counted like the shard's bounds */
    uint64_t total_bytes; /* of the shard; 0 if unknown */
    uint64_t binary_files;
    unsigned told_formats; /* a bit for each */
    bool told_fields;
} pdx_files;

/* `files` is zeroed, and must not move afterwards. It is closed even if this fails. */
bool pdx_files_open(pdx_files *files, const pdx_reader_options *options, pdx_error *err);
/* Starts the parser on the next file. False at the end, and on failure. */
bool pdx_files_next(pdx_files *files, pdx_error *err);
uint64_t pdx_files_done_bytes(const pdx_files *files);
void pdx_files_close(pdx_files *files);

#endif
