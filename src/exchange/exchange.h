/* Import and export of other engines' lists: CIFF, and PISA's binary collection. Both stream, so
 * no list has to fit in memory. */
#ifndef PDX_EXCHANGE_EXCHANGE_H
#define PDX_EXCHANGE_EXCHANGE_H

#include "exchange/options.h"

/* PDX_FORMAT_CIFF for a CIFF file, compressed or not; PDX_FORMAT_PISA for a collection's basename
 * or its .docs file; PDX_FORMAT_AUTO for all else. It never reads stdin or a pipe. */
bool pdx_exchange_detect(const char *path, pdx_input_format *format, pdx_error *err);

pdx_import *pdx_import_open(const pdx_import_options *options, pdx_error *err);
void pdx_import_close(pdx_import *import);
pdx_import_info pdx_import_describe(const pdx_import *import);
/* The lists in file order, so terms may be unsorted and may repeat. Terms are as stored: any bytes,
 * but never empty. Lists are never empty, docids are below `documents` and frequencies are at
 * least 1. `freqs` may be NULL in `read`. */
pdx_postings *pdx_import_postings(pdx_import *import);
/* The next document, once the postings are read to their end. Call it `documents` times. Its name,
 * *id, is valid until the next call. A PISA collection without .sizes gives lengths of 0. */
bool pdx_import_document(pdx_import *import, pdx_bytes *id, uint32_t *length, pdx_error *err);

/* The calls go: for each term, _term and any number of _postings; then _document for each
 * document; then _finish. It takes under 3 MiB and six file descriptors. */
pdx_export *pdx_export_open(const pdx_export_options *options, pdx_error *err);
/* Begins a list of `df` postings whose frequencies add up to `cf`. */
bool pdx_export_term(pdx_export *out, pdx_bytes term, uint32_t df, uint64_t cf, pdx_error *err);
/* With NULL `freqs`, every frequency is 1. */
bool pdx_export_postings(pdx_export *out, const uint32_t *docs, const uint32_t *freqs, size_t count,
                         pdx_error *err);
bool pdx_export_document(pdx_export *out, pdx_bytes id, uint32_t length, pdx_error *err);
/* Gives the files their names, replacing any that exist. */
bool pdx_export_finish(pdx_export *out, pdx_error *err);
/* Removes the output of an export that did not finish. */
void pdx_export_close(pdx_export *out);

#endif
