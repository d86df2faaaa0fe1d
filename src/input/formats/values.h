/* Records where each value of a record lies in its text, and to which field it belongs. A parser
 * adds text as it always does. It ends a value with pdx_text_gap, which then writes no byte, or by
 * naming another field:
 *
 *     {"title": "A", "tags": ["b", "c"]}    the text Abc, and the values title 0-1, tags 1-2, tags
 * 2-3
 *
 * The list is read back once the record is sound. Like the text, it goes to a temporary file when
 * it is long, so a record may have any number of values. */
#ifndef PDX_INPUT_FORMATS_VALUES_H
#define PDX_INPUT_FORMATS_VALUES_H

#include "input/formats/field_table.h"
#include "input/stream/record_text.h"

enum { PDX_HELD_VALUES = 1024 };

typedef struct pdx_value {
    uint64_t from, until;   /* its offsets in the text */
    const pdx_field *field; /* never NULL */
    uint8_t separator;      /* what stands before it in a batch: 0 for nothing, a space or a gap */
    bool padded;            /* white space at its start is no part of it, and more follows that */
    bool joined;            /* as a span has it */
} pdx_value;

/* Starts zeroed but for the first two members. */
typedef struct pdx_values {
    pdx_field_table *table;
    pdx_spill spill; /* holds the values before those of `held` */
    /* The open value, which reaches to the end of the text. */
    const pdx_field *field; /* NULL if it is left out */
    uint64_t from;          /* where it begins */
    bool from_markup;       /* so white space at its ends is layout, and is dropped */
    bool unnamed;           /* it lies in no element that gives it a name */
    bool required;          /* it counts even if it is empty */
    bool joined;            /* as a span has it */
    /* Those before it. */
    bool has_gap;                    /* a gap has come since the last that is not blank */
    uint64_t filled;                 /* how many are not blank */
    uint64_t indexed;                /* how many of those are indexed */
    uint64_t count;                  /* how many there are */
    pdx_value held[PDX_HELD_VALUES]; /* value i, if it is in memory, is at i % PDX_HELD_VALUES */
    /* For reading them back. */
    uint64_t next; /* the first that is not yet whole in a batch */
    bool is_cut;   /* a part of it is */
} pdx_values;

/* Forgets all values, for a text that is empty. Until a field is named, it is that of `text`. */
void pdx_values_clear(pdx_values *values);

/* These take a text that has values. */

/* Ends the open value, and opens another of the same field. With `gap`, no phrase spans the two. */
void pdx_values_end(pdx_text *text, bool gap, pdx_error *err);
/* Ends the open value, and opens one of `field`. */
void pdx_values_switch(pdx_text *text, const pdx_field *field, pdx_error *err);
/* Likewise after a gap, and the new value counts even if it stays empty. */
void pdx_values_begin(pdx_text *text, const pdx_field *field, pdx_error *err);
/* Ends the last value, and prepares to read them back. */
bool pdx_values_finish(pdx_text *text, pdx_error *err);

/* The next value, or NULL after the last. */
static inline const pdx_value *pdx_values_peek(const pdx_values *values)
{
    return values->next < values->count ? &values->held[values->next % PDX_HELD_VALUES] : NULL;
}

/* Moves past it. */
bool pdx_values_advance(pdx_values *values, pdx_error *err);

/* Whether the open value is stored and not indexed. */
static inline bool pdx_values_only_stored(const pdx_values *values)
{
    return values != NULL && values->field != NULL && values->field->number == PDX_SPAN_STORED;
}

#endif
