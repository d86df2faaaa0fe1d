/* Opens a query file, tells its format from its beginning, and hands over its queries. Tables
 * and JSON are read by the parsers of documents, and lines and topics by those in this folder. */
#include "input/queries/query_file.h"

#include <poll.h>

#include "base/ascii.h"
#include "base/choice.h"
#include "base/memory.h"
#include "input/formats/columns.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/queries/query_lines.h"
#include "input/queries/topics.h"
#include "input/stream/decompress.h"
#include "input/stream/encoding.h"
#include "input/stream/utf8.h"

struct pdx_query_file {
    pdx_query_file_options options;
    pdx_query_format format; /* as given or detected; never AUTO once `begun` */
    bool begun;              /* the beginning has been read, and the parser started */
    bool has_query;          /* a query has been handed over */
    pdx_input input;         /* the file and its decoders */
    pdx_parser parser;       /* holds the query last read */
    pdx_buffer valid_text;   /* holds its text if that had to be repaired to be UTF-8 */
    pdx_error early;         /* a failure met while looking ahead, kept for the next read */
};

bool pdx_query_format_parse(const char *name, pdx_query_format *format, pdx_error *err)
{
    static const char *const names[] = {"auto", "lines", "bare",  "priority",
                                        "csv",  "jsonl", "topics"};
    size_t index = 0;
    if (!pdx_choose_name("query format", pdx_is(pdx_string(name), "tsv") ? "lines" : name, names,
                         PDX_COUNT_OF(names), &index, err))
        return false;
    *format = (pdx_query_format)index;
    return true;
}

pdx_query_file *pdx_query_file_open(const pdx_query_file_options *options, pdx_error *err)
{
    pdx_query_file *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return NULL;
    file->options = *options;
    file->input.memory_bytes = options->memory_bytes;
    file->input.listener = options->observer;
    pdx_parser_init(&file->parser, &(pdx_parser_options){.text_fields = options->fields,
                                                         .queries = true,
                                                         .strict = options->strict,
                                                         .observer = options->observer});
    if (pdx_encoding_check(options->encoding, err) &&
        pdx_input_open(&file->input, options->path, err))
        return file;
    pdx_query_file_close(file);
    return NULL;
}

void pdx_query_file_close(pdx_query_file *file)
{
    if (file == NULL)
        return;
    pdx_input_free(&file->input);
    pdx_parser_free(&file->parser);
    pdx_buffer_free(&file->valid_text);
    pdx_free(file);
}

static bool opens_topics(pdx_bytes head)
{
    static const char *const tags[] = {"<top>", "<top ", "<topic", "<doc>", "<?xml", "<!doctype"};
    for (size_t i = 0; i < PDX_COUNT_OF(tags); i++)
        if (pdx_starts_with(head, "<") && pdx_find_after(head, tags[i]).data != NULL)
            return true;
    return pdx_find_after(head, "\n<top>").data != NULL;
}

static bool opens_json(pdx_bytes head)
{
    bool list = pdx_starts_with(head, "[");
    head = list ? pdx_trim(pdx_after(head, 1)) : head;
    if (!pdx_starts_with(head, "{"))
        return list && head.size == 0;
    head = pdx_trim(pdx_after(head, 1));
    return head.size == 0 || (head.data[0] == '"' && memchr(head.data, ':', head.size) != NULL);
}

static bool is_table(pdx_bytes name, pdx_bytes head)
{
    return pdx_has_ending(name, "csv") || pdx_columns_has_header(head, ',') ||
           pdx_columns_has_header(head, ';') || pdx_columns_are_quoted(head) ||
           pdx_lines_begin_with(head, "#;") ||
           (pdx_has_ending(name, "tsv") && pdx_lines_begin_with(head, "#,"));
}

static pdx_bytes name_of(const pdx_query_file *file)
{
    return pdx_uncompressed_name(pdx_string(file->input.name));
}

/* Whether the file is a table with tabs and a header. It is not read by the rules of CSV, as a
 * quote in it opens a phrase query. */
static bool is_tsv_with_header(const pdx_query_file *file, pdx_bytes head)
{
    pdx_bytes row = pdx_cut(&head, '\n');
    pdx_bytes rest = row;
    bool of_topics =
        pdx_list_place("topic,number,num", pdx_trim(pdx_cut(&rest, '\t'))) != 0 &&
        pdx_list_place("query,text,question,title", pdx_trim(pdx_cut(&rest, '\t'))) != 0;
    return !pdx_has_ending(name_of(file), "csv") &&
           (of_topics || pdx_columns_has_header(row, '\t'));
}

static pdx_query_format detect(const pdx_query_file *file, pdx_bytes head)
{
    pdx_bytes name = name_of(file);
    if (opens_json(head) ||
        (pdx_has_ending(name, "json,jsonl,ndjson") && memchr(head.data, '{', head.size)))
        return PDX_QUERIES_JSONL;
    if (opens_topics(head))
        return PDX_QUERIES_TOPICS;
    if (is_table(name, head) || is_tsv_with_header(file, head))
        return PDX_QUERIES_CSV;
    return pdx_lines_begin_with(head, "#:9:") ? PDX_QUERIES_PRIORITY : PDX_QUERIES_LINES;
}

/* A file is judged by its beginning; a pipe by what has come with its first line. */
static void await_head(pdx_query_file *file, pdx_error *err)
{
    pdx_window *in = pdx_input_top(&file->input);
    if (pdx_input_file(&file->input)->seekable)
        pdx_window_need(in, PDX_HEAD_BYTES, err);
    else
        pdx_window_peek_line(in, err);
}

/* Warns where the format may not be the one meant, or where an option has no effect on it. */
static void tell_doubts(const pdx_query_file *file, pdx_bytes head)
{
    const pdx_query_file_options *options = &file->options;
    const char *name = file->input.name;
    bool detected = options->format == PDX_QUERIES_AUTO;
    if (detected && file->format == PDX_QUERIES_PRIORITY)
        pdx_notice(options->observer,
                   "%s: lines are read as id:priority:text; --query-format lines reads id:text",
                   name);
    if (detected && file->format == PDX_QUERIES_LINES && pdx_lines_begin_with(head, "# ") &&
        memchr(head.data, '\t', head.size) == NULL && memchr(head.data, ':', head.size) == NULL)
        pdx_notice(options->observer,
                   "%s: the number that begins each line is read as a word of its query; an id "
                   "needs a colon or a tab after it",
                   name);
    if (options->fields != NULL && file->format != PDX_QUERIES_CSV &&
        file->format != PDX_QUERIES_JSONL && file->format != PDX_QUERIES_TOPICS)
        pdx_notice(options->observer,
                   "%s: its lines have no fields, so --query-field has no effect", name);
}

static bool begin(pdx_query_file *file, pdx_error *err)
{
    const pdx_syntax *const syntaxes[] = {
        [PDX_QUERIES_LINES] = &pdx_query_lines_syntax,
        [PDX_QUERIES_BARE] = &pdx_bare_lines_syntax,
        [PDX_QUERIES_PRIORITY] = &pdx_priority_lines_syntax,
        [PDX_QUERIES_CSV] = pdx_csv_format.syntax,
        [PDX_QUERIES_JSONL] = pdx_jsonl_format.syntax,
        [PDX_QUERIES_TOPICS] = &pdx_topics_syntax,
    };
    if (!pdx_decompress(&file->input, err))
        return false;
    await_head(file, err);
    if (!pdx_decode(&file->input, file->options.encoding, err))
        return false;
    await_head(file, err);
    pdx_bytes head = pdx_window_bytes(pdx_input_top(&file->input));
    head = pdx_trim((pdx_bytes){head.data, PDX_MIN(head.size, (size_t)PDX_HEAD_BYTES)});
    bool detected = file->options.format == PDX_QUERIES_AUTO;
    if (detected && pdx_input_file(&file->input)->seekable && pdx_is_binary(head, true))
        return pdx_fail(err, PDX_ERR_INPUT,
                        "%s is a binary file, not one of queries; if it is text, give its "
                        "--query-format or --encoding",
                        file->input.name);
    file->format = detected ? detect(file, head) : file->options.format;
    tell_doubts(file, head);
    bool tsv = detected && file->format == PDX_QUERIES_CSV && is_tsv_with_header(file, head);
    file->begun = pdx_parser_begin(
        &file->parser, tsv ? pdx_tsv_format.syntax : syntaxes[file->format], &file->input, err);
    return file->begun;
}

bool pdx_query_file_next(pdx_query_file *file, pdx_query_text *query, pdx_error *err)
{
    *query = (pdx_query_text){0};
    pdx_error_adopt(err, &file->early);
    if (pdx_failed(err) || (!file->begun && !begin(file, err)) ||
        !pdx_parser_next(&file->parser, &query->id, err))
        return false;
    file->has_query |= query->id.data != NULL;
    if (!file->has_query && file->parser.malformed_records > 0)
        return pdx_fail(
            err, PDX_ERR_INPUT,
            "%s holds no query that can be read; check --query-format and --query-field",
            file->input.name);
    bool repaired = false;
    query->text = pdx_trim(pdx_text_held(&file->parser.text));
    query->literal = file->format == PDX_QUERIES_TOPICS;
    if (!pdx_utf8_repair(&query->text, &file->valid_text, &repaired, err))
        return false;
    if (repaired)
        pdx_parser_tell_repair(&file->parser);
    return true;
}

/* Whether a whole query is buffered. It errs towards false, which costs only a pause. */
static bool holds_query(const pdx_query_file *file)
{
    pdx_bytes rest = pdx_window_bytes(file->parser.in);
    if (file->format == PDX_QUERIES_TOPICS)
        return false;
    for (;;) {
        size_t size = rest.size;
        pdx_bytes line = pdx_cut(&rest, '\n');
        if (line.size == size)
            return false;
        line = pdx_trim(line);
        if (line.size > 0 && file->format == PDX_QUERIES_JSONL)
            return line.data[0] == '{' && pdx_ends_with(line, "}");
        if (line.size > 0)
            return file->format != PDX_QUERIES_CSV || pdx_count_byte(line, '"') % 2 == 0;
    }
}

bool pdx_query_file_ready(pdx_query_file *file)
{
    const pdx_file_source *source = pdx_input_file(&file->input);
    if (source->seekable || file->input.layers[0].ended)
        return true;
    if (!file->begun)
        return false;
    while (!holds_query(file)) {
        struct pollfd wanted = {.fd = source->fd, .events = POLLIN};
        if (file->input.depth > 1 || poll(&wanted, 1, 0) != 1)
            return false;
        if (!pdx_window_refill(file->parser.in, &file->early))
            return file->parser.in->ended;
    }
    return true;
}

/* A list of ids is a file of bare lines. */
struct pdx_id_file {
    pdx_query_file *lines;
};

pdx_id_file *pdx_id_file_open(const char *path, const char *encoding, size_t memory_bytes,
                              const pdx_observer *observer, pdx_error *err)
{
    pdx_id_file *file = pdx_alloc(sizeof *file, err);
    if (file == NULL)
        return NULL;
    file->lines = pdx_query_file_open(&(pdx_query_file_options){.path = path,
                                                                .format = PDX_QUERIES_BARE,
                                                                .encoding = encoding,
                                                                .strict = true,
                                                                .memory_bytes = memory_bytes,
                                                                .observer = observer},
                                      err);
    if (file->lines == NULL) {
        pdx_free(file);
        return NULL;
    }
    pdx_input_file(&file->lines->input)->observer = observer;
    return file;
}

void pdx_id_file_close(pdx_id_file *file)
{
    if (file != NULL)
        pdx_query_file_close(file->lines);
    pdx_free(file);
}

bool pdx_id_file_next(pdx_id_file *file, pdx_bytes *id, pdx_error *err)
{
    pdx_query_text line;
    if (!pdx_query_file_next(file->lines, &line, err))
        return false;
    *id = line.id.data != NULL ? line.text : line.id;
    return id->size <= PDX_MAX_ID_BYTES ||
           pdx_parser_refuse(&file->lines->parser, PDX_ERR_LIMIT,
                             "the id is longer than the limit of 64 KiB", err);
}
