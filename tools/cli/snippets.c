/* The library gives highlights as ranges of bytes. A terminal gets them as colours, and JSON as
 * offsets in code points, since that is how Python and jq index a string. */
#include "snippets.h"

#include <stdlib.h>

#include "escape.h"

#define BOLD_RED "\033[1;31m"
#define PLAIN "\033[m"

bool cli_colours_wanted(void)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return (refusal == NULL || refusal[0] == '\0') &&
           (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

static pairdex_text slice(pairdex_text text, size_t from, size_t until)
{
    return (pairdex_text){from < until ? text.data + from : "", until - from};
}

void cli_put_tsv_snippet(cli_output *out, const pairdex_match *match, bool coloured)
{
    size_t done = 0;
    for (size_t i = 0; coloured && i < match->highlight_count; i++) {
        pairdex_range word = match->highlights[i];
        cli_put_tsv(out, slice(match->snippet, done, word.from));
        cli_put_string(out, BOLD_RED);
        cli_put_tsv(out, slice(match->snippet, word.from, word.until));
        cli_put_string(out, PLAIN);
        done = word.until;
    }
    cli_put_tsv(out, slice(match->snippet, done, match->snippet.size));
}

static size_t code_points(pairdex_text text)
{
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++)
        count += ((unsigned char)text.data[i] & 0xC0) != 0x80;
    return count;
}

void cli_put_json_snippet(cli_output *out, const pairdex_match *match)
{
    cli_put_string(out, ",\"snippet\":");
    cli_put_json(out, match->snippet);
    cli_put_string(out, ",\"highlights\":[");
    size_t done = 0, offset = 0;
    for (size_t i = 0; i < match->highlight_count; i++) {
        pairdex_range word = match->highlights[i];
        offset += code_points(slice(match->snippet, done, word.from));
        cli_put_number(out, i > 0 ? ",[" : "[", offset);
        offset += code_points(slice(match->snippet, word.from, word.until));
        cli_put_number(out, ",", offset);
        cli_put_string(out, "]");
        done = word.until;
    }
    cli_put_string(out, "]");
}
