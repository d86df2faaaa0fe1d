/* Brings a reader's files, and the members of its archives, before the parser one by one: those
 * of its shard, decompressed, decoded and with their format known. */
#ifndef PDX_INPUT_FILES_H
#define PDX_INPUT_FILES_H

#include "input/formats/parser.h"
#include "input/prefetch.h"
#include "input/stream/archive.h"

typedef struct pdx_files {
    const pdx_reader_options *options;
    pdx_parser parser;      /* reads the top of `input` */
    pdx_prefetch *prefetch; /* finds the files, and reads ahead */
    pdx_found_file file;    /* the current file; for an archive's member, the archive */
    pdx_input input;        /* the layers that read and decode it */
    pdx_archive *archive;   /* NULL unless the current file is an archive */
    pdx_shard shard;        /* the part of all files that this reader is to read */
    uint64_t file_from;     /* the sum of the sizes of the files before the current one */
    uint64_t total_bytes;   /* the size of the shard, or 0 if a pipe makes it unknown */
    uint64_t binary_files;  /* the number of files skipped as binary */
    unsigned told_formats;  /* a bit for each format whose detection has been announced */
    bool told_fields;       /* the notice about options without effect has been given */
    bool told_other;  /* the notice about files that are not in the chosen format has been given */
    bool told_named;  /* the notice that --exclude spares named files has been given */
    bool told_record; /* the warning that --record has no effect has been given */
} pdx_files;

/* `files` is zeroed, and must not move afterwards. It is closed even if this fails. */
bool pdx_files_open(pdx_files *files, const pdx_reader_options *options, pdx_error *err);
/* Starts the parser on the next file. False at the end, and on failure. */
bool pdx_files_next(pdx_files *files, pdx_error *err);
/* How much of the shard is read, counted in bytes as they are stored. */
uint64_t pdx_files_done_bytes(const pdx_files *files);
void pdx_files_close(pdx_files *files);

#endif
