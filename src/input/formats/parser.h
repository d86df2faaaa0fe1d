/* Turns one decoded file into records, each an id and a text: documents or queries. Every format
 * is a pair of functions over the state here. */
#ifndef PDX_INPUT_FORMATS_PARSER_H
#define PDX_INPUT_FORMATS_PARSER_H

#include "base/observer.h"
#include "input/formats/limits.h"
#include "input/stream/input.h"
#include "input/stream/record_text.h"

typedef enum pdx_parsed {
    PDX_PARSED_END,
    PDX_PARSED_RECORD,
    PDX_PARSED_MALFORMED, /* the input has moved on to where the next record may begin */
    PDX_PARSED_OTHER,     /* a sound record that is no document */
} pdx_parsed;

typedef struct pdx_parser pdx_parser;

/* The parser of one format. Only `next` is required. */
typedef struct pdx_syntax {
    size_t state_bytes; /* the size of parser->state, which is zeroed for each file */
    /* Reads what precedes the first record, such as a table's header. */
    bool (*begin)(pdx_parser *parser, pdx_error *err);
    /* Reads a record into parser->id and parser->text, which are empty, and calls pdx_parser_mark
     * where it starts. The result means nothing once the error is set. */
    pdx_parsed (*next)(pdx_parser *parser, pdx_error *err);
    /* Frees what parser->state points to. */
    void (*end)(pdx_parser *parser);
} pdx_syntax;

typedef struct pdx_parser_options {
    const char *id_field, *text_fields; /* as a reader's */
    const char *encoding;               /* of pages inside a file, whatever they declare */
    bool queries;                       /* the field names of queries apply, and ids are optional */
    bool strict;
    bool several_files;      /* numbers that serve as ids follow the file's name */
    const char *name_suffix; /* NULL, or what follows the file's name in ids */
    pdx_temp_dir *temp_dir;  /* NULL for queries */
    const pdx_observer *observer;
} pdx_parser_options;

struct pdx_parser {
    pdx_parser_options options;
    uint64_t malformed_records, binary_records; /* in all files */
    bool told_repair, told_header, told_no_field, told_shape;

    /* The file. */
    const pdx_syntax *syntax;
    pdx_input *input;
    pdx_window *in;
    bool by_offset;   /* places are given as offsets, not lines */
    uint64_t records; /* so far, malformed ones included */
    void *state;      /* what the format keeps from one record to the next */
    bool indivisible; /* set by `begin` if it finds that shards may not cut this file after all */

    /* The record. */
    uint64_t place;
    pdx_text id, text;
    const char *problem;
    char wording[48]; /* of a problem that is no constant */
    bool past_limit;  /* that is the problem */

    pdx_text aside;   /* a page before its markup is removed, or a field of uncertain use */
    pdx_text key;     /* a JSON key with its path, or a page's header; cut if it is long */
    pdx_window held;  /* reads `aside` or `text` from memory */
    pdx_input replay; /* reads them through layers */
    pdx_spill spill;
    pdx_buffer valid_id;
};

/* The parser must not move afterwards. */
void pdx_parser_init(pdx_parser *parser, const pdx_parser_options *options);
void pdx_parser_free(pdx_parser *parser);
/* Starts on the top layer of `input`. */
bool pdx_parser_begin(pdx_parser *parser, const pdx_syntax *syntax, pdx_input *input,
                      pdx_error *err);
/* Moves to the next sound record, whose text is then in parser->text, and reports the malformed
 * ones before it. The id is valid UTF-8 and not empty; at the end, id->data is NULL. */
bool pdx_parser_next(pdx_parser *parser, pdx_bytes *id, pdx_error *err);
/* Warns, once for all files, that the record has bytes that are not UTF-8. */
void pdx_parser_tell_repair(pdx_parser *parser);

/* A window on `aside` or `text`, which replaces the one before. NULL on failure. */
pdx_window *pdx_parser_replay(pdx_parser *parser, const pdx_text *text, pdx_error *err);

/* For the formats. */

/* Makes the top of parser->replay go on where a window on `aside` is, for layers to be pushed. */
bool pdx_parser_stack(pdx_parser *parser, const pdx_window *window, pdx_error *err);
/* Warns with the record's place, unless *told, which it sets. */
void pdx_parser_tell_once(const pdx_parser *parser, bool *told, const char *message);

static inline void pdx_parser_mark(pdx_parser *parser)
{
    parser->place = parser->by_offset ? pdx_window_offset(parser->in) : pdx_window_line(parser->in);
}

static inline pdx_parsed pdx_malformed(pdx_parser *parser, const char *problem)
{
    parser->problem = problem;
    return PDX_PARSED_MALFORMED;
}

/* Gives the record its file's name as its id. */
void pdx_parser_name(pdx_parser *parser, pdx_error *err);
/* Gives the record a number as its id. */
void pdx_parser_number(pdx_parser *parser, uint64_t number, pdx_error *err);
/* Fails with the file's name, the record's place and `problem`. */
bool pdx_parser_refuse(const pdx_parser *parser, pdx_code code, const char *problem,
                       pdx_error *err);

#endif
