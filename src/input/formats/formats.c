/* The names of the formats, and the parser of each. */
#include <stdio.h>

#include "base/ascii.h"
#include "input/formats/detect.h"

static const char *const format_names[] = {"auto", "text", "lines", "tsv",       "csv",  "jsonl",
                                           "trec", "warc", "html",  "plaintext", "ciff", "pisa"};

const char *pdx_input_format_name(pdx_input_format format)
{
    return format_names[format];
}

bool pdx_choose_name(const char *what, const char *name, const char *const *names, size_t count,
                     size_t *index, pdx_error *err)
{
    char known[256] = "";
    for (*index = 0; *index < count; ++*index) {
        if (pdx_is(pdx_string(name), names[*index]))
            return true;
        size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%s", used > 0 ? ", " : "",
                       names[*index]);
    }
    return pdx_fail(err, PDX_ERR_USAGE, "unknown %s '%s' (known: %s)", what, name, known);
}

bool pdx_input_format_parse(const char *name, pdx_input_format *format, pdx_error *err)
{
    size_t index = 0;
    if (!pdx_choose_name("format", pdx_is(pdx_string(name), "json") ? "jsonl" : name, format_names,
                         PDX_COUNT_OF(format_names), &index, err))
        return false;
    *format = (pdx_input_format)index;
    return true;
}

const pdx_syntax *pdx_format_syntax(pdx_input_format format)
{
    static const pdx_syntax *const syntaxes[PDX_FORMAT_PISA + 1] = {
        [PDX_FORMAT_TEXT] = &pdx_text_syntax,
        [PDX_FORMAT_LINES] = &pdx_lines_syntax,
        [PDX_FORMAT_TSV] = &pdx_tsv_syntax,
        [PDX_FORMAT_CSV] = &pdx_csv_syntax,
        [PDX_FORMAT_JSONL] = &pdx_json_syntax,
        [PDX_FORMAT_TREC] = &pdx_trec_syntax,
        [PDX_FORMAT_WARC] = &pdx_warc_syntax,
        [PDX_FORMAT_HTML] = &pdx_html_syntax,
        [PDX_FORMAT_PLAINTEXT] = &pdx_plaintext_syntax,
    };
    return syntaxes[format];
}
