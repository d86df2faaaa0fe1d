/* The manifest: an index's settings, and where everything lies in each of its segments. Replacing
 * this one file commits a transaction. docs/format.md gives the bytes. */
#ifndef PDX_INDEX_SEGMENT_MANIFEST_H
#define PDX_INDEX_SEGMENT_MANIFEST_H

#include "analysis/analyzer.h"
#include "codec/layout/list_writer.h"
#include "index/docnames/docnames_format.h"
#include "index/ids/id_summary.h"
#include "index/store/text_summary.h"
#include "index/termdict/termdict_format.h"
#include "io/entries.h"

#define PDX_MANIFEST_NAME "manifest"
#define PDX_SEGMENT_SUFFIX ".seg"
#define PDX_DELETIONS_SUFFIX ".del"

enum { PDX_FORMAT_VERSION = 2, PDX_MAX_SEGMENTS = 4096 };

/* A file is named after its digest, so a name never stands for other content. */
typedef struct pdx_file_record {
    uint64_t digest;              /* a hash of all its blocks */
    uint64_t blocks, block_bytes; /* their number and their size */
} pdx_file_record;

/* How a segment's lists are coded. */
typedef struct pdx_coding {
    uint64_t codec;                    /* a pdx_codec */
    uint64_t sampling, sampling_value; /* a pdx_sampling, and its K or B if it has one */
    uint64_t bitmaps;                  /* a pdx_bitmaps */
} pdx_coding;

/* The manifest stores each of these structures as the row of its numbers. A structure may gain
 * members at its end, which read as 0 from a manifest that lacks them. */
typedef struct pdx_segment_record {
    struct {
        pdx_file_record file;
        uint64_t documents; /* how many it has, deleted ones included */
        uint64_t new_terms; /* how many of its terms no earlier segment has */
        uint64_t pinned;    /* 1: a shard, which only an explicit merge rewrites */
        pdx_coding coding;
        uint64_t format_version; /* the version that its file was written in, from 1 on */
    } head;
    pdx_list_summary lists;
    pdx_termdict_summary termdict;
    pdx_docnames_summary names;
    pdx_freq_summary freqs; /* zero without frequencies */
    struct {
        pdx_file_record file;
        uint64_t documents, length; /* their number, and the sum of their lengths */
        uint64_t empty_documents;   /* without named fields: those of length 0; 0 in format 1 */
        struct {
            uint64_t length, empty_documents;
        } fields[PDX_MAX_FIELDS]; /* with named fields: the same two for each */
    } deleted;                    /* zero if there are none */
    pdx_text_summary text;        /* zero without stored text */
    pdx_id_summary ids;           /* likewise */

    /* Not stored: the directories that hold the two files. */
    const char *home, *deletions_home;
} pdx_segment_record;

/* What new segments are written with. */
typedef struct pdx_index_settings {
    uint64_t block_bytes;   /* the block size of every segment */
    uint64_t index_options; /* a pdx_index_options: docs, freqs or positions */
    uint64_t verbatim; /* 1: it has imported terms, which the analyzer may be unable to produce */
    pdx_coding coding;
    uint64_t pairs_per_round; /* the k of Re-Pair, or 0 for the default */
    uint64_t rules;           /* 0 for the best cut, or else one more than the rules to keep */
    uint64_t store;           /* 1: every segment has stored text and an id table */
    uint64_t impacts;         /* 1: a frequency is the quantised weight of a term in a vector */
    double impact_scale;      /* what such weights are multiplied by, or 0 if none was given */
} pdx_index_settings;

/* Freeing a zeroed one is harmless. */
typedef struct pdx_manifest {
    pdx_index_settings settings;
    pdx_analyzer *analyzer;        /* turns documents and queries into terms */
    pdx_field_names fields;        /* those that are indexed apart, in the order of their numbers */
    pdx_field_names stored_fields; /* those that are stored even if they are not indexed */
    uint64_t fingerprint;          /* of the inputs and options of an unchanged build, or 0 */
    /* No two live documents have the same id. False if some do, or if that is unknown. */
    bool distinct_ids;
    pdx_segment_record *segments; /* in the order of their documents */
    size_t segment_count;
    /* Of the file, as it was last read or encoded. */
    uint32_t format_version;
    uint64_t size_bytes, checksum;
} pdx_manifest;

/* `path` is the index's directory, and outlives the manifest. */
bool pdx_manifest_read(pdx_manifest *manifest, const char *path, pdx_error *err);
/* Whether the entry, whatever its name, starts as a manifest of any version does. */
bool pdx_entry_is_manifest(const pdx_entry *entry);
/* Whether `path` has a manifest, sound or not, of any version. */
bool pdx_manifest_exists(const char *path, bool *exists, pdx_error *err);
bool pdx_manifest_encode(pdx_manifest *manifest, pdx_buffer *out, pdx_error *err);
void pdx_manifest_free(pdx_manifest *manifest);

/* Gives a manifest without segments all the settings of `other`, which loses its analyzer. */
void pdx_manifest_take_settings(pdx_manifest *manifest, pdx_manifest *other);
/* Replaces segments [from, until) by `record`, or by nothing for NULL. */
bool pdx_manifest_splice(pdx_manifest *manifest, size_t from, size_t until,
                         const pdx_segment_record *record, pdx_error *err);

static inline uint64_t pdx_live_documents(const pdx_segment_record *record)
{
    return record->head.documents - record->deleted.documents;
}

/* What BM25 needs to know of one field. Both numbers are 0 without frequencies. */
typedef struct pdx_field_totals {
    uint64_t length;    /* the sum of its lengths */
    uint64_t documents; /* how many documents have at least one token in it */
} pdx_field_totals;

static inline void pdx_field_totals_add(pdx_field_totals *sum, pdx_field_totals more)
{
    sum->length += more.length;
    sum->documents += more.documents;
}

/* The totals of a field among the live documents of a segment with frequencies. In format 1 the
 * empty documents count too. */
pdx_field_totals pdx_live_field(const pdx_segment_record *record, uint32_t field);

static inline pdx_list_settings pdx_list_settings_of(const pdx_coding *coding,
                                                     uint64_t index_options)
{
    return (pdx_list_settings){(pdx_codec_number)coding->codec, (pdx_sampling)coding->sampling,
                               (uint32_t)coding->sampling_value, (pdx_bitmaps)coding->bitmaps,
                               index_options != PDX_INDEX_DOCS};
}

static inline bool pdx_is_block_size(uint64_t size_bytes)
{
    return size_bytes >= PDX_MIN_BLOCK_BYTES && size_bytes <= PDX_MAX_BLOCK_BYTES &&
           (size_bytes & (size_bytes - 1)) == 0;
}

#endif
