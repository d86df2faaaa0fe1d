/* What the exporters of CIFF and PISA have in common. Their failures stay in the error. */
#ifndef PDX_EXCHANGE_EXPORTER_H
#define PDX_EXCHANGE_EXPORTER_H

#include "exchange/exchange.h"
#include "exchange/output.h"
#include "exchange/pisa.h"
#include "input/stream/record_text.h"

/* `postings` gets at most this many at once, and always with frequencies. */
enum { PDX_EXPORT_CHUNK = 256 };

typedef struct pdx_exporter {
    void (*open)(pdx_export *out, pdx_error *err);
    void (*term)(pdx_export *out, pdx_bytes term, uint32_t df, uint64_t cf, pdx_error *err);
    void (*postings)(pdx_export *out, const uint32_t *docs, const uint32_t *freqs, size_t count,
                     pdx_error *err);
    void (*end_list)(pdx_export *out, pdx_error *err); /* may be NULL */
    void (*document)(pdx_export *out, pdx_bytes id, uint32_t length, pdx_error *err);
} pdx_exporter;

extern const pdx_exporter pdx_ciff_exporter, pdx_pisa_exporter;

struct pdx_export {
    const pdx_exporter *exporter;
    pdx_export_options options;
    pdx_output *files[PDX_PISA_PARTS]; /* CIFF has only the first */
    uint64_t terms;                    /* written so far */
    uint32_t documents;
    uint64_t left; /* postings that the list still lacks */
    uint32_t ones[PDX_EXPORT_CHUNK];

    /* A CIFF message waits here until its size is known. */
    pdx_text message;
    pdx_spill spill;
    uint32_t last_doc;
};

#endif
