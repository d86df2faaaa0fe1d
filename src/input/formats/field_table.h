/* What becomes of each field of the input, by its name. The options decide, in this order:
 *
 *     named by --fields        indexed as that field
 *     named by --text-field    indexed; beside --fields, as a part of the field `text`
 *     named by --store-field   stored, and not indexed
 *     any other                left out beside --fields, and otherwise indexed if the format reads
 * it
 *
 * The table also holds the names that spans point to, and notices a name that no record has. */
#ifndef PDX_INPUT_FORMATS_FIELD_TABLE_H
#define PDX_INPUT_FORMATS_FIELD_TABLE_H

#include "base/ascii.h"
#include "base/observer.h"
#include "input/field_span.h"

/* It never changes or moves, so other threads may read it while the table grows. */
typedef struct pdx_field {
    pdx_bytes name;
    uint32_t number; /* as a span has it */
} pdx_field;

/* The lists are separated by commas, or NULL. They outlive the table. */
typedef struct pdx_field_options {
    const char *indexed; /* --fields */
    const char *texts;   /* --text-field */
    const char *stored;  /* --store-field */
    bool only_stored;    /* no text is indexed, since vectors are */
    bool none;           /* nor is it stored */
    const pdx_observer *observer;
} pdx_field_options;

typedef struct pdx_field_table pdx_field_table;

/* Fails if --text-field has a name that --fields has no field for. */
pdx_field_table *pdx_field_table_create(const pdx_field_options *options, pdx_error *err);
void pdx_field_table_free(pdx_field_table *table);
const pdx_field_options *pdx_field_table_options(const pdx_field_table *table);
/* The names of --fields and --text-field in one list, or NULL if neither is given. */
const char *pdx_field_table_texts(const pdx_field_table *table);

/* The next three return NULL for a field that is left out. */

/* The field of a name that an option has, whatever the case. NULL if none has it. */
const pdx_field *pdx_field_chosen(pdx_field_table *table, pdx_bytes name);
/* The field of a name, as if no option had it. An empty name is `text`. */
const pdx_field *pdx_field_unchosen(pdx_field_table *table, pdx_bytes name);
/* The one or else the other. */
const pdx_field *pdx_field_named(pdx_field_table *table, pdx_bytes name);

/* Notes that the input has this name. */
void pdx_field_note(pdx_field_table *table, pdx_bytes name);
/* Warns of each name of --fields and --store-field that was never noted. */
void pdx_field_tell_missing(const pdx_field_table *table);

/* The name of text that has none of its own. */
#define PDX_UNNAMED ((pdx_bytes){(const uint8_t *)"text", 4})

#endif
