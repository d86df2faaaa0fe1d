/* Reads the values of one JSON record from a window, in constant memory. */
#ifndef PDX_INPUT_FORMATS_JSON_H
#define PDX_INPUT_FORMATS_JSON_H

#include "base/ascii.h"
#include "input/stream/record_text.h"

enum { PDX_JSON_MOST_DEPTH = 256 };

#define PDX_JSON_MID_LINE SIZE_MAX

typedef struct pdx_json {
    pdx_window *in;
    pdx_error *err;
    size_t indent;        /* of the next byte, or PDX_JSON_MID_LINE if it does not begin its line */
    size_t record_indent; /* of the record's first line */
    unsigned depth;
    bool closes;         /* the record has been seen to end properly */
    const char *problem; /* why a call returned false */
} pdx_json;

/* Skips white space, and returns the next byte or -1. */
int pdx_json_skip_space(pdx_json *json);

static inline int pdx_json_peek(pdx_json *json)
{
    const pdx_window *in = json->in;
    return in->at<in->end && * in->at> ' ' ? *in->at : pdx_json_skip_space(json);
}

/* Consumes the byte that pdx_json_peek returned. */
static inline void pdx_json_step(pdx_json *json)
{
    json->in->at++;
    json->indent = PDX_JSON_MID_LINE;
}

/* Adds the strings and numbers of the next value to `to`, or drops them if that is NULL. */
bool pdx_json_value(pdx_json *json, pdx_text *to);
/* Consumes the bracket or brace that comes next. */
bool pdx_json_enter(pdx_json *json);
/* Reads up to the value of an object's next member. False at the end of the object too, where
 * `problem` stays NULL. `key` may be NULL. */
bool pdx_json_member(pdx_json *json, bool first, pdx_text *key);
/* Whether the next value is a string or number of at most `most_bytes`. */
bool pdx_json_is_short(pdx_json *json, size_t most_bytes);

#endif
