/* A buffered file that an export writes. A regular file is written under another name, and gets
 * its own when it is whole. A write that fails sets the error, and later writes do nothing. */
#ifndef PDX_EXCHANGE_OUTPUT_H
#define PDX_EXCHANGE_OUTPUT_H

#include "postings/postings.h"

typedef struct pdx_output pdx_output;

/* "-" is stdout. A path that ends in .gz is compressed. */
pdx_output *pdx_output_open(const char *path, pdx_error *err);
void pdx_output_write(pdx_output *out, const void *data, size_t size_bytes, pdx_error *err);
/* Makes all that was written durable. */
bool pdx_output_end(pdx_output *out, pdx_error *err);
/* Gives the file its name, after pdx_output_end. */
bool pdx_output_publish(pdx_output *out, pdx_error *err);
/* Removes a file that was not published. */
void pdx_output_close(pdx_output *out);

#endif
