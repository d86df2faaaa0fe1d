/* One Parquet file, as all parts of its reader share it: its bytes, which are read at any offset;
 * the account of the memory that reading it takes; and the place that messages name. */
#ifndef PDX_INPUT_FORMATS_PARQUET_FILE_H
#define PDX_INPUT_FORMATS_PARQUET_FILE_H

#include "input/stream/input.h"
#include "input/stream/record_text.h"

/* Starts zeroed but for `copy.dir`, and must not move. */
typedef struct pdx_parquet_file {
    pdx_input *input;    /* has the file's name, and the budget */
    pdx_spill copy;      /* all of the file, if it came from a decompressor or an archive */
    uint64_t size_bytes; /* of the file */
    uint64_t held_bytes; /* the memory that is charged to it */
    size_t columns;      /* how many are being read */
    pdx_input scan;      /* the window that pdx_parquet_scan gives */
    pdx_buffer stored;   /* a whole page, for the moment before it is decompressed */
    const char *column;  /* for messages: the column that is being read, or NULL in the footer */
    uint64_t page_from;  /* for messages: the offset of that column's page */
} pdx_parquet_file;

/* The bytes from one offset up to another. */
typedef struct pdx_parquet_range {
    uint64_t from, until;
    pdx_temp *temp; /* the temporary file that they lie in, or NULL for the Parquet file */
} pdx_parquet_range;

/* Takes the top layer of `input`, of which nothing has been consumed. It refuses a pipe. */
bool pdx_parquet_file_open(pdx_parquet_file *file, pdx_input *input, pdx_error *err);
void pdx_parquet_file_close(pdx_parquet_file *file);

/* Copies all of a range to `out`. */
bool pdx_parquet_read(const pdx_parquet_file *file, pdx_parquet_range range, uint8_t *out,
                      pdx_error *err);
/* Pushes a layer that reads a range on an input without layers. Its offsets are the file's. */
bool pdx_parquet_push(const pdx_parquet_file *file, pdx_parquet_range range, pdx_input *input,
                      pdx_error *err);
/* A window on a range, which lasts until the next call. NULL on failure. */
pdx_window *pdx_parquet_scan(pdx_parquet_file *file, pdx_parquet_range range, pdx_error *err);
/* Appends all that is left in a window to a temporary file. It fails without an error if that is
 * more than `most_bytes`. */
bool pdx_parquet_spool(pdx_window *in, uint64_t most_bytes, pdx_spill *to, pdx_error *err);

/* Whether so many more bytes fit the budget, even if they are only wanted for speed. That
 * leaves a window for each column, and room for one decompressor. */
bool pdx_parquet_can_spare(const pdx_parquet_file *file, uint64_t size_bytes);
/* Fails for the lack of so many more bytes, and names a cap that would do. */
bool pdx_parquet_over_budget(const pdx_parquet_file *file, uint64_t size_bytes, pdx_error *err);
/* Fails like that unless so many more bytes fit the budget. */
bool pdx_parquet_afford(const pdx_parquet_file *file, uint64_t size_bytes, pdx_error *err);
/* What pdx_parquet_reserve would add to the account. */
uint64_t pdx_parquet_growth(const pdx_buffer *buffer, uint64_t size_bytes);
/* Makes a buffer hold `size_bytes` in all, and a window's slack, and charges the file for that. It
 * keeps its content and its `size`. */
bool pdx_parquet_reserve(pdx_parquet_file *file, pdx_buffer *buffer, uint64_t size_bytes,
                         pdx_error *err);
/* Frees such a buffer. */
void pdx_parquet_release(pdx_parquet_file *file, pdx_buffer *buffer);
/* Appends the next `size_bytes` of a window to such a buffer. It fails without an error if the
 * window ends first. */
bool pdx_parquet_take(pdx_parquet_file *file, pdx_buffer *buffer, pdx_window *in,
                      uint64_t size_bytes, pdx_error *err);

/* Sets the error, with the file's name and the place before the problem. */
void pdx_parquet_set_error(const pdx_parquet_file *file, pdx_error *err, pdx_code code,
                           const char *format, ...) __attribute__((format(printf, 4, 5), cold));
#define pdx_parquet_fail(...) (pdx_parquet_set_error(__VA_ARGS__), pdx_false())

/* The decoders return false without an error for bytes that break the format. Their callers then
 * use this, which does not replace an error that is set. */
static inline bool pdx_parquet_damaged(const pdx_parquet_file *file, const char *part,
                                       pdx_error *err)
{
    return pdx_parquet_fail(file, err, PDX_ERR_INPUT, "the file is damaged in %s", part);
}

#endif
