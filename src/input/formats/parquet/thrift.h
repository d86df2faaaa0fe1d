/* Reads Thrift's compact protocol, in which Parquet writes its footer and the headers of its pages.
 * It streams, and keeps nothing: the caller takes the fields that it knows, and skips the others.
 *
 *     for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);)
 *         if (field.id == 3)
 *             rows = pdx_thrift_integer(thrift, field.type);
 *         else
 *             pdx_thrift_skip(thrift, field.type);
 *
 * After a fault all values are zero and all structs and lists are empty, so a caller reads a whole
 * struct and tests `bad` once. */
#ifndef PDX_INPUT_FORMATS_PARQUET_THRIFT_H
#define PDX_INPUT_FORMATS_PARQUET_THRIFT_H

#include "input/stream/window.h"

typedef struct pdx_thrift {
    pdx_window *in;
    pdx_error *err;
    bool bad; /* the bytes have ended, or broken the protocol, or had another type than was asked */
} pdx_thrift;

/* The header of a struct's field. It is zeroed before the first, as ids are stored as differences.
 */
typedef struct pdx_thrift_field {
    uint64_t id;
    unsigned type; /* one of the protocol's codes, to be passed on */
} pdx_thrift_field;

/* Reads the header of the next field. False after the last. */
bool pdx_thrift_next(pdx_thrift *thrift, pdx_thrift_field *field);

/* Each of the following reads the value of a field of this type. */

void pdx_thrift_skip(pdx_thrift *thrift, unsigned type);
/* An integer of any size, or a Boolean. */
int64_t pdx_thrift_integer(pdx_thrift *thrift, unsigned type);
/* Returns the size of a string, whose bytes come next in the window. */
uint64_t pdx_thrift_string(pdx_thrift *thrift, unsigned type);
/* Returns true if it is a struct, whose fields come next. */
bool pdx_thrift_struct(pdx_thrift *thrift, unsigned type);
/* Returns the length of a list of structs, of which the first one's fields come next. */
uint64_t pdx_thrift_structs(pdx_thrift *thrift, unsigned type);
/* Reads a struct, and stores each integer or Boolean field whose id is below `count` at that index.
 * The other items of `by_id` stay as they are. */
void pdx_thrift_integers(pdx_thrift *thrift, unsigned type, int64_t *by_id, size_t count);

#endif
