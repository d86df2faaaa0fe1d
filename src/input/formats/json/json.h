/* Reads the values of one JSON record from a window, in constant memory. No tree is built:
 * strings and numbers go straight to a text, or are dropped.
 *
 * The reader also follows the indentation of each line. That is how a record that was cut short
 * is told from one with an object inside it, and where reading resumes after a fault. */
#ifndef PDX_INPUT_FORMATS_JSON_JSON_H
#define PDX_INPUT_FORMATS_JSON_JSON_H

#include "base/ascii.h"
#include "input/stream/record_text.h"

enum { PDX_JSON_MOST_DEPTH = 256 };

/* The indentation of a byte that has more than white space before it on its line. */
#define PDX_JSON_MID_LINE SIZE_MAX

typedef struct pdx_json {
    pdx_window *in;       /* the file */
    pdx_error *err;       /* for failures of reading and of memory, not for bad JSON */
    size_t indent;        /* the white space before the next byte, or PDX_JSON_MID_LINE */
    size_t record_indent; /* the white space that begins the record's first line */
    unsigned depth;       /* how many objects and arrays are open, the record's own included */
    bool closes;          /* a look ahead has shown that the record ends properly */
    const char *problem;  /* what is wrong with the JSON, once a call has returned false */
} pdx_json;

/* Skips white space, and returns the next byte or -1. */
int pdx_json_skip_space(pdx_json *json);

/* The same, but quick where there is no white space. */
static inline int pdx_json_peek(pdx_json *json)
{
    const pdx_window *in = json->in;
    return (in->at < in->end) && (*in->at > ' ') ? *in->at : pdx_json_skip_space(json);
}

/* Consumes the byte that pdx_json_peek returned. */
static inline void pdx_json_step(pdx_json *json)
{
    json->in->at++;
    json->indent = PDX_JSON_MID_LINE;
}

/* Adds the strings and numbers of the next value to `to`, with a gap before each, or drops them if
 * that is NULL. */
bool pdx_json_value(pdx_json *json, pdx_text *to);
/* Consumes the bracket or brace that comes next. False if that nests too deeply, or if it seems
 * to open the next record. */
bool pdx_json_enter(pdx_json *json);
/* Reads up to the value of an object's next member, and adds its key to `key`, which may be
 * NULL. `first` says that the object was just entered. False on a fault, and also at the end of
 * the object, where `problem` stays NULL. */
bool pdx_json_member(pdx_json *json, bool first, pdx_text *key);
/* Whether the next value is a string or number of at most `most_bytes`. */
bool pdx_json_is_short(pdx_json *json, size_t most_bytes);

#endif
