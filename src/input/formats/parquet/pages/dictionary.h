/* The dictionary page of a chunk: the values that its data pages refer to by number. Writers put
 * whole row groups of long texts in it, so one that does not fit memory is read from disk.
 */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_DICTIONARY_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_DICTIONARY_H

#include "input/formats/parquet/pages/page.h"

/* One value, in the bytes that the PLAIN encoding has for it, without a length. It may be of any
 * size, and must be consumed before anything else is read from the file. */
typedef struct pdx_parquet_value {
    pdx_window *in; /* has the bytes next; NULL for a null */
    size_t size;
} pdx_parquet_value;

/* Starts zeroed, and serves one chunk after another. */
typedef struct pdx_parquet_dictionary {
    uint64_t count;        /* the number of values; setting it to 0 forgets them */
    uint32_t value_bytes;  /* the size of each, or 0 if each follows its own length */
    pdx_buffer ends;       /* in that case, the offset of the end of each, as a uint32_t */
    pdx_parquet_page page; /* holds the values */
    pdx_window value;      /* on the one that was looked up last */
} pdx_parquet_dictionary;

bool pdx_parquet_dictionary_read(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file,
                                 const pdx_parquet_header *header, const pdx_parquet_codec *codec,
                                 uint32_t value_bytes, pdx_error *err);
/* It fails without an error if there is no such value. */
bool pdx_parquet_dictionary_get(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file,
                                uint32_t index, pdx_parquet_value *value, pdx_error *err);
void pdx_parquet_dictionary_free(pdx_parquet_dictionary *dictionary, pdx_parquet_file *file);

#endif
