/* What an index's fields and the command `analyze` change in files of one query a line. */
#include "support/reading.h"

Test(query_lines, a_field_before_the_colon_is_no_id)
{
    const char *file = "title:a\n7:title:b\n Title:\"c d\" e\nbody:f\ndc:by:g\ntitle\th\n";
    test_expect(test_queries("q", file, (pdx_query_file_options){.index_fields = "dc:by,title"}),
                "1|title:a;7|title:b;3|Title:\"c d\" e;body|f;5|dc:by:g;title|h;", 0);
    test_expect(test_queries("q", "title:a\n", (pdx_query_file_options){0}), "title|a;", 0);
}

Test(query_lines, blank_lines_may_count)
{
    pdx_query_file_options options = {.format = PDX_QUERIES_BARE, .blank_lines = true};
    test_expect(test_queries("q", "\na\n \r\nb", options), "1|;2|a;3|;4|b;", 0);
    test_expect(test_queries("q", "", options), "", 0);
}
