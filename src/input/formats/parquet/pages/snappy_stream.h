/* Decompresses a Snappy page of any size with little memory. */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_SNAPPY_STREAM_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_SNAPPY_STREAM_H

#include "input/formats/parquet/pages/codecs.h"

/* What the layer needs besides its window. */
enum { PDX_SNAPPY_STREAM_BYTES = 160 * 1024 };

/* Pushes a layer that decompresses the top one of `input`, which holds `stored_bytes`. If the page
 * turns out not to be made of independent fragments, reading it fails as one past the cap. */
bool pdx_snappy_stream_push(pdx_input *input, uint64_t stored_bytes, const pdx_parquet_codec *codec,
                            const pdx_parquet_file *file, pdx_error *err);

#endif
