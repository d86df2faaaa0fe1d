/* The table of input formats. Everything else that Pairdex knows about a format (its name, its
 * file endings, how to recognise it, where a shard may cut it, and its parser) is in one
 * pdx_format_spec, which the format's own source file defines.
 *
 * To add a format, write that file (plain.c has the smallest examples) and add a line to
 * PDX_DOCUMENT_FORMATS. */
#ifndef PDX_INPUT_FORMATS_FORMAT_H
#define PDX_INPUT_FORMATS_FORMAT_H

#include "base/span.h"
#include "input/formats/limits.h"

/* Each line makes the constant PDX_FORMAT_NAME and declares its spec. If two formats fit a file
 * equally well, the later one is chosen. */
#define PDX_DOCUMENT_FORMATS(FORMAT)                                                               \
    FORMAT(TEXT, pdx_text_format)                                                                  \
    FORMAT(LINES, pdx_lines_format)                                                                \
    FORMAT(TSV, pdx_tsv_format)                                                                    \
    FORMAT(CSV, pdx_csv_format)                                                                    \
    FORMAT(JSONL, pdx_jsonl_format)                                                                \
    FORMAT(TREC, pdx_trec_format)                                                                  \
    FORMAT(WARC, pdx_warc_format)                                                                  \
    FORMAT(HTML, pdx_html_format)                                                                  \
    FORMAT(PLAINTEXT, pdx_plaintext_format)                                                        \
    FORMAT(XML, pdx_xml_format)                                                                    \
    FORMAT(PARQUET, pdx_parquet_format)

#define PDX_FORMAT_CONSTANT(name, spec) PDX_FORMAT_##name,
typedef enum pdx_input_format {
    PDX_FORMAT_AUTO, /* each file's format is detected */
    PDX_DOCUMENT_FORMATS(PDX_FORMAT_CONSTANT)
    /* These two hold posting lists, not documents, and have no spec: see exchange/exchange.h. */
    PDX_FORMAT_CIFF,
    PDX_FORMAT_PISA,
} pdx_input_format;
#undef PDX_FORMAT_CONSTANT

/* How strongly a file's name or beginning speaks for a format, from the weakest sign up. */
typedef enum pdx_fit {
    PDX_FIT_NONE,
    PDX_FIT_WEAK,      /* its lines could be records, but prose may look the same */
    PDX_FIT_HEADER,    /* its first line is the header of a table */
    PDX_FIT_LINES,     /* most of its lines have the shape of a record */
    PDX_FIT_OPENING,   /* it opens with the format's markup */
    PDX_FIT_ENDING,    /* its name has one of the format's endings */
    PDX_FIT_SIGNATURE, /* it opens in a way that outweighs a misleading name */
} pdx_fit;

struct pdx_clues;  /* input/formats/detect.h */
struct pdx_parser; /* input/formats/parser.h */
struct pdx_syntax; /* input/formats/parser.h */

/* Words for the user, on what a file seems to hold and how to read that. */
typedef struct pdx_advice {
    char text[256];
} pdx_advice;

/* Only `name` and `syntax` are required. */
typedef struct pdx_format_spec {
    const char *name;          /* the value of --format */
    const char *endings;       /* of file names, without the period and separated by commas */
    const char *named_endings; /* further endings, which count only if the user named the file */
    /* Whether the file holds web pages. Each has an encoding of its own, so the parser finds that,
     * and none is sought for the file as a whole. */
    bool (*has_pages)(const struct pdx_clues *clues);
    /* Judges a file by its content. Without it, the format is told by its endings alone. */
    pdx_fit (*detect)(const struct pdx_clues *clues);
    /* Whether a file that fits no format well enough, and so is one document, seems to hold many
     * records of this format. If so, it words the advice. */
    bool (*suspect)(const struct pdx_clues *clues, pdx_advice *advice);
    /* If shards may cut this file between records, returns a line feed followed by the bytes that
     * every record begins with. Otherwise NULL, and the file goes whole to one shard. */
    const char *(*record_start)(const struct pdx_clues *clues);
    /* In place of `record_start`, for a format that finds its own cuts. It restricts a parser that
     * has begun to the records that it counts as lying between these offsets in the file. */
    void (*narrow)(struct pdx_parser *parser, uint64_t from, uint64_t until);
    const struct pdx_syntax *syntax; /* the parser */
    bool is_binary;       /* it is no text, so it is detected and parsed before any decoding */
    bool has_fields;      /* --id-field and --text-field apply to it */
    bool has_record_name; /* --record applies to it */
    bool ids_are_lines;   /* ids are line numbers, so a shard must count the lines before it */
} pdx_format_spec;

#define PDX_FORMAT_DECLARATION(name, spec) extern const pdx_format_spec spec;
PDX_DOCUMENT_FORMATS(PDX_FORMAT_DECLARATION)
#undef PDX_FORMAT_DECLARATION

/* The spec of a format of documents. NULL for AUTO, CIFF and PISA. */
const pdx_format_spec *pdx_format_of(pdx_input_format format);
const char *pdx_input_format_name(pdx_input_format format);
/* Looks up a value of --format. An unknown one is a usage error that lists those known. */
bool pdx_input_format_parse(const char *name, pdx_input_format *format, pdx_error *err);
/* The format of text that fits a file best, or PDX_FORMAT_TEXT if none fits. */
pdx_input_format pdx_detect_format(const struct pdx_clues *clues);
/* The binary format that a file has, by its bytes before decoding, or else PDX_FORMAT_AUTO. */
pdx_input_format pdx_detect_binary_format(const struct pdx_clues *clues);

#endif
