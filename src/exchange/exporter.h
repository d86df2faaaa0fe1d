/* The interface of an exporter, and the state that all exporters share. An exporter only encodes
 * its format. exchange/export.c drives it, and tests the error after each call. */
#ifndef PDX_EXCHANGE_EXPORTER_H
#define PDX_EXCHANGE_EXPORTER_H

#include "exchange/options.h"
#include "exchange/output.h"
#include "exchange/pisa.h"
#include "input/stream/record_text.h"

/* `postings` gets at most this many at once, and always with frequencies. */
enum { PDX_EXPORT_CHUNK = 256 };

/* The calls go: `open`; for each list, `term`, any number of `postings` and `end_list`; and then
 * `document` for each document. */
typedef struct pdx_exporter {
    void (*open)(pdx_export *out, pdx_error *err);
    void (*term)(pdx_export *out, pdx_bytes term, uint32_t df, uint64_t cf, pdx_error *err);
    void (*postings)(pdx_export *out, const uint32_t *docs, const uint32_t *freqs, size_t count,
                     pdx_error *err);
    void (*end_list)(pdx_export *out, pdx_error *err); /* may be NULL */
    void (*document)(pdx_export *out, pdx_bytes id, uint32_t length, pdx_error *err);
} pdx_exporter;

struct pdx_export {
    const pdx_exporter *exporter; /* the format's functions */
    pdx_export_options options;
    pdx_output *files[PDX_PISA_PARTS]; /* the files being written; CIFF has only the first */
    uint64_t terms;                    /* the number of lists begun so far */
    uint32_t documents;                /* the number of documents written so far */
    uint64_t left;                     /* the postings that the current list still lacks */
    uint32_t ones[PDX_EXPORT_CHUNK];   /* stands in for the frequencies of an index without any */

    /* For CIFF only. */
    pdx_text message;  /* the current message, which waits here until its size is known */
    pdx_spill spill;   /* takes the part of that message that exceeds its memory */
    bool told_size;    /* the notice about a message of over 2 GiB has been given */
    uint32_t last_doc; /* the docid of the list's last posting, from which the next gap counts */
};

#endif
