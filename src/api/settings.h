/* From a caller's build options to an index's settings. */
#ifndef PDX_API_SETTINGS_H
#define PDX_API_SETTINGS_H

#include "api/common.h"
#include "index/writer/deleting/duplicates.h"

/* For a new index. */
bool pdx_settings_create(pdx_transaction *txn, const pairdex_build_options *options,
                         pdx_error *err);
/* For an index that has settings: the coding may change, and all else must agree. */
bool pdx_settings_keep(pdx_transaction *txn, const pairdex_build_options *options, pdx_error *err);
/* Fails unless the segments of `other`, at `path`, can stand beside those of the index `first`. */
bool pdx_settings_agree(const pdx_manifest *manifest, const char *first, const pdx_manifest *other,
                        const char *path, pdx_error *err);

bool pdx_settings_input(const pairdex_build_options *options, const char *const *inputs,
                        size_t input_count, pdx_reader_options *input, pdx_error *err);
/* It leaves *policy alone if none is named. */
bool pdx_settings_duplicates(const pairdex_build_options *options, pdx_duplicates *policy,
                             pdx_error *err);
/* A hash of the settings, the options and the input files, or 0 if the input is a stream. */
bool pdx_settings_fingerprint(pdx_transaction *txn, const pairdex_build_options *options,
                              const pdx_reader_options *input, uint64_t *fingerprint,
                              pdx_error *err);

#endif
