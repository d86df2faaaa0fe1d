/* What a reader of documents is asked to read, and how. Callers get this through input/reader.h. */
#ifndef PDX_INPUT_OPTIONS_H
#define PDX_INPUT_OPTIONS_H

#include "base/observer.h"
#include "input/formats/format.h"
#include "io/temp.h"

/* Zero is each member's default. All that it points to outlives the reader. */
typedef struct pdx_reader_options {
    const char *const *inputs; /* files, directories, or "-" for stdin */
    size_t input_count;
    pdx_input_format format; /* the format of every file, or PDX_FORMAT_AUTO to detect each one's */
    const char *encoding;    /* the iconv name of every file's encoding, or NULL to detect it */
    /* The JSON key, TREC element, WARC header, or column name or number that holds the id. */
    const char *id_field;
    const char *text_fields; /* those that hold the text, separated by commas */
    /* Any of `fields`, `stored_fields`, `name_fields` and `vectors` gives pieces their spans. */
    const char *fields; /* those that are indexed apart, separated by commas; no others are */
    const char *stored_fields; /* those that are kept and not indexed, likewise */
    bool name_fields;          /* the text will be stored; `stored_fields` implies this */
    bool vectors;              /* each record's vector is indexed, and its text at most stored */
    double impact_scale;       /* what weights are multiplied by; 0 to let the input decide */
    const char *record_name;   /* the XML element, or the key of a JSON array, that holds records */
    bool ids_may_repeat; /* the user expects that, so a field that repeats may still be the id */
    bool strict;         /* a malformed record fails the read instead of being skipped */
    /* The documents join an existing index. A number that serves as an id then follows its file's
     * name, even if there is only one file, so that it does not replace an earlier document. */
    bool adding;
    const char *pipe_suffix; /* NULL, or what follows a pipe's name in ids, for the same reason */
    /* Only part `shard`, from 0, of `shards` parts is read. In order, the parts have the same
     * documents as the whole. */
    unsigned shard, shards;
    /* Directories that walks leave out. They need not exist yet. */
    const char *const *skipped_paths;
    size_t skipped_path_count;
    /* Patterns for the files of directories and archives that are left out. */
    const char *const *excludes;
    size_t exclude_count;
    pdx_temp_dir *temp_dir; /* required: for records and directory listings too large for memory */
    /* The memory for the reader and its decompressor, batches aside. It needs 2 MiB for plain and
     * gzip files, 6 for bzip2, and 11 for xz and zstd at their usual levels. A file that needs
     * more than it has is refused by name. */
    size_t memory_bytes;
    /* How many threads may work for the reader, and the further memory for the files that they read
     * ahead: see pdx_reader_assist. Neither changes what is read. */
    unsigned threads;
    size_t prefetch_bytes;
    const pdx_observer *observer; /* gets notices, and may cancel the wait for a pipe */
    /* Unless it is NULL, the documents come through this (formats/feed.h), and `input_count` is 0.
     */
    struct pdx_channel *feed;
} pdx_reader_options;

#endif
