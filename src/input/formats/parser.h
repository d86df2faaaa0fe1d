/* Turns one decoded file into records, each an id and a text. A record is a document or a query.
 *
 * This module does what all formats share: it holds the record, checks its id, and counts and
 * reports malformed records. A format supplies a pdx_syntax, whose functions read from
 * parser->in and fill the record:
 *
 *     pdx_parser_init(&parser, &options);
 *     pdx_parser_begin(&parser, syntax, &input, err);   // for each file
 *     while (pdx_parser_next(&parser, &id, err) && id.data != NULL)
 *         use(id, &parser.text);
 *
 * A record is handed over only once it has been read to its end and found sound, so no word of a
 * malformed record is indexed. */
#ifndef PDX_INPUT_FORMATS_PARSER_H
#define PDX_INPUT_FORMATS_PARSER_H

#include "base/observer.h"
#include "input/formats/limits.h"
#include "input/formats/values.h"
#include "input/stream/input.h"

/* What a format found when it was asked for the next record. */
typedef enum pdx_parsed {
    PDX_PARSED_END,       /* the file has no more records */
    PDX_PARSED_RECORD,    /* parser->id and parser->text hold one */
    PDX_PARSED_MALFORMED, /* a broken one; the input has moved on to where the next may begin */
    PDX_PARSED_OTHER,     /* a sound one that is no document, such as a request in a WARC file */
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
    const char *id_field;      /* the key, column, element or header that holds ids, or NULL */
    const char *text_fields;   /* those that hold text, separated by commas, or NULL */
    const char *record_name;   /* the XML element, or the key of a JSON array, that holds records */
    const char *encoding;      /* if not NULL, overrides what the pages inside a file declare */
    const char *stored_fields; /* those that are kept and not indexed, or NULL */
    /* Fields of the index, separated by commas, or NULL. For documents `text_fields` has them too.
     */
    const char *index_fields;
    bool vectors;                 /* a record's vector is read, in place of its text */
    bool keeps_text;              /* the text of documents is stored */
    bool blank_lines;             /* a blank line is a query */
    bool queries;                 /* records are queries, whose fields have other names */
    bool strict;                  /* a malformed record fails the read instead of being skipped */
    bool ids_may_repeat;          /* the user expects that, so it does not speak against a field */
    bool several_files;           /* a record that is numbered gets the id FILE:NUMBER */
    const char *name_suffix;      /* NULL, or what follows the file's name in ids */
    pdx_temp_dir *temp_dir;       /* for texts too large for memory; NULL for queries */
    const pdx_observer *observer; /* receives the warnings */
} pdx_parser_options;

/* How the weights of documents' vectors are stored, and what that has done to them. */
typedef struct pdx_weighing {
    double scale;      /* what they are multiplied by; 0 until that is settled */
    bool by_default;   /* the input decided the scale */
    uint64_t records;  /* how many sound records had a vector */
    uint64_t rounded;  /* how many weights were no whole number after scaling */
    uint64_t raised;   /* how many would have rounded to 0 */
    uint64_t negative; /* how many were left out as negative */
    uint64_t nameless; /* how many were left out as their term cannot be stored */
} pdx_weighing;

struct pdx_parser {
    pdx_parser_options options;

    /* What holds for all files. Each kind of warning is given once. */
    uint64_t malformed_records; /* how many were skipped */
    uint64_t binary_records;    /* how many stored pages were skipped as no text */
    uint64_t oversized_records; /* how many of the malformed ones passed a limit */
    unsigned told_bundles;      /* a bit for each kind of file of many documents (bundles.h) */
    bool told_numbered;         /* that records have no ids */
    bool told_no_record;        /* that a file has nothing that --record names */
    bool told_title;            /* that rows above a table are left out */
    bool told_many;             /* that a page or an object seems to hold many documents */
    bool told_repair;           /* that some bytes are not UTF-8 */
    bool told_header;           /* that a table has a header */
    bool told_no_field;         /* that a document lacks the elements chosen as text */
    bool told_shape;            /* that a record's id or text may not be what was meant */
    bool told_vector;           /* that a record's vector is ignored */
    pdx_weighing weighing;      /* for vectors.h */

    /* The file that is being read. */
    const pdx_syntax *syntax; /* its format's parser */
    pdx_input *input;         /* its layers, and its name */
    pdx_window *in;           /* the top layer: its decoded bytes */
    bool by_offset;           /* messages give byte offsets, as lines are not counted */
    bool by_id;       /* messages give the number and id of a document, as there is no file */
    bool by_row;      /* messages give the number of a row, as the file has no lines */
    uint64_t records; /* how many came before this one, malformed ones included */
    void *state;      /* what the format keeps from one record to the next */
    bool indivisible; /* set by `begin` if it finds that shards may not cut this file after all */

    /* The record that is being read. */
    uint64_t place;      /* the line or offset where it starts */
    pdx_text id;         /* as it stands in the file, padding included */
    pdx_text text;       /* without markup; its beginning may lie in `spill` */
    const char *problem; /* why it is malformed */
    bool has_vector;     /* a vector has been read for it */
    char wording[128];   /* room for a `problem`, or a part of a warning, that is no constant */
    bool past_limit;     /* the problem is that it passes a documented limit */

    /* Working space. */
    pdx_text aside;      /* a page before its markup is removed, or a field of uncertain use */
    pdx_text key;        /* a JSON key with its path, or a page's header; cut if it is long */
    pdx_window held;     /* reads `aside` or `text` back if all of it is in memory */
    pdx_input replay;    /* reads them back from `spill`, or through a decoder */
    pdx_spill spill;     /* the temporary file behind `aside` and `text` */
    pdx_buffer valid_id; /* holds the id or a term if it had to be repaired to be UTF-8 */
};

/* The parser must not move afterwards. */
void pdx_parser_init(pdx_parser *parser, const pdx_parser_options *options);
/* Makes it record the values of documents (values.h), and completes its options to match. */
bool pdx_parser_record_values(pdx_parser *parser, const pdx_field_options *fields, pdx_error *err);
void pdx_parser_free(pdx_parser *parser);
/* Starts on a file: the top layer of `input`, in the format that `syntax` parses. */
bool pdx_parser_begin(pdx_parser *parser, const pdx_syntax *syntax, pdx_input *input,
                      pdx_error *err);
/* Moves to the next sound record, whose text is then in parser->text, and reports the malformed
 * ones before it. The id is valid UTF-8 and not empty; at the end, id->data is NULL. */
bool pdx_parser_next(pdx_parser *parser, pdx_bytes *id, pdx_error *err);
/* Warns, once for all files, that the record has bytes that are not UTF-8. */
void pdx_parser_tell_repair(pdx_parser *parser);

/* Opens a window that reads parser->aside or parser->text from its start, in place of the window
 * opened before. NULL on failure. */
pdx_window *pdx_parser_replay(pdx_parser *parser, const pdx_text *text, pdx_error *err);

/* For the formats. */

/* Lets decoders be pushed on the rest of `aside`. `window` came from pdx_parser_replay;
 * afterwards the top layer of parser->replay reads on from where that window stood. */
bool pdx_parser_stack(pdx_parser *parser, const pdx_window *window, pdx_error *err);
/* Warns with the record's place, unless *told, which it sets. */
void pdx_parser_tell_once(const pdx_parser *parser, bool *told, const char *message);

/* Notes that the record starts at the next byte, for messages about it. */
static inline void pdx_parser_mark(pdx_parser *parser)
{
    parser->place = parser->by_offset ? pdx_window_offset(parser->in) : pdx_window_line(parser->in);
}

/* Notes why the record is malformed. `problem` must last until the next record is read. */
static inline pdx_parsed pdx_malformed(pdx_parser *parser, const char *problem)
{
    parser->problem = problem;
    return PDX_PARSED_MALFORMED;
}

/* Begins a value of the field `name`, in place of pdx_text_gap: what is added to parser->text from
 * here on belongs to it, and is stored as it is. The options decide by the name whether it is
 * indexed. Text that no such call precedes is that of the field "text". */
void pdx_parser_value(pdx_parser *parser, pdx_bytes name, pdx_error *err);
/* Notes that the input has a field of this name, whether or not it is read. A name in the options
 * that is never noted gets a warning, which lists those that were. */
void pdx_parser_note_name(pdx_parser *parser, pdx_bytes name);

/* Empties the record's text, and forgets its values. */
void pdx_parser_clear_text(pdx_parser *parser);

/* Whether --id-field asks for the name of a file, or that without its extension. */
bool pdx_is_file_id(const char *id_field);
/* Gives the record its file's path as its id, or the part of that which --id-field asks for. */
void pdx_parser_name(pdx_parser *parser, pdx_error *err);
/* Gives the record a number as its id. */
void pdx_parser_number(pdx_parser *parser, uint64_t number, pdx_error *err);
/* Gives a record that has no id its number in the file, and says so once. */
void pdx_parser_number_record(pdx_parser *parser, pdx_error *err);
/* At the end of a file, says once if it had nothing that --record names. */
void pdx_parser_check_records(pdx_parser *parser);
/* The bytes from the next one on by which a file's layout is judged: all that the window can hold.
 * Queries may come down a pipe one at a time, so there only a line is waited for. */
pdx_bytes pdx_parser_sample(pdx_parser *parser, pdx_error *err);
/* Fails with the file's name, the record's place and `problem`. */
bool pdx_parser_refuse(const pdx_parser *parser, pdx_code code, const char *problem,
                       pdx_error *err);

#endif
