/* What each command is called, takes and does. */
#include "options.h"

const cli_command cli_commands[] = {
    {"build", CLI_BUILD, "INDEX INPUT...", 2, SIZE_MAX, "Index files, directories or archives",
     "Indexes files, directories (recursively, in byte order of path), tar and zip archives, or "
     "stdin (-). Format, compression and encoding are detected. The index appears whole or not at "
     "all.",
     "build news.idx news.jsonl.gz\n"
     "build -S 2G --freqs --stem english robust.idx disk4/ disk5/"},
    {"query", CLI_QUERY, "INDEX [QUERY...]", 1, SIZE_MAX, "Answer queries and count their blocks",
     "Answers each argument as one query, or the file of -q, or else stdin. A query line is "
     "id:text, id TAB text, or bare text. Operators: AND, OR, NOT, parentheses, +word, -word, "
     "\"a phrase\", \"near words\"~3, prefix*, field:word. Each match is a line: qid TAB document "
     "id.",
     "query news.idx 'solar AND (panel OR cell*)'\n"
     "query news.idx --top 10 --snippets 'title:solar panel'\n"
     "query news.idx -q queries.txt --count --io-stats blocks.tsv\n"
     "query robust.idx -q topics.txt --top 1000 -o run.txt"},
    {"get", CLI_GET, "INDEX [ID...]", 1, SIZE_MAX, "Print the stored text of documents",
     "Prints a JSON object for each id, with the document's fields. Needs an index built with "
     "--store. An unknown id is named on stderr, and makes the exit status 1.",
     "get news.idx doc17 doc42\n"
     "get news.idx --ids candidates.txt"},
    {"analyze", CLI_ANALYZE, "INDEX [TEXT...]", 1, SIZE_MAX, "Show the terms of a text",
     "Prints a line for each argument, or else for each line of stdin: the terms that the index's "
     "analyzer makes of it, separated by spaces.",
     "analyze news.idx 'The panels were shining'"},
    {"stats", CLI_STATS, "INDEX", 1, 1, "Show counts, settings and sizes",
     "Shows the index's counts, its settings, and its bytes by section.", "stats news.idx --json"},
    {"terms", CLI_TERMS, "INDEX [PREFIX]", 1, 2, "List the terms",
     "Prints a line for each term, in byte order: term, documents, bytes and blocks, separated by "
     "tabs.",
     "terms news.idx sol"},
    {"verify", CLI_VERIFY, "INDEX", 1, 1, "Check every checksum and invariant",
     "Reads the whole index and lists all damage. The exit status is 1 if there is any.",
     "verify news.idx"},
    {"add", CLI_ADD, "INDEX INPUT...", 2, SIZE_MAX, "Add or replace documents",
     "Adds documents in one atomic commit. A document with an existing id replaces it. Settings "
     "that are not given are those of the index.",
     "add news.idx today.jsonl"},
    {"delete", CLI_DELETE, "INDEX [ID...]", 1, SIZE_MAX, "Delete documents",
     "Deletes documents in one atomic commit. Their space returns at the next merge.",
     "delete news.idx doc17 doc42\n"
     "delete news.idx --ids retracted.txt"},
    {"merge", CLI_MERGE, "OUT [INDEX...]", 1, SIZE_MAX, "Merge, compact or re-encode indexes",
     "Merges indexes, in the order given, into one segment at OUT, dropping deleted documents. "
     "With OUT alone, compacts that index in place. The source text is not needed.",
     "merge all.idx part0.idx part1.idx\n"
     "merge news.idx\n"
     "merge --codec rice rice.idx news.idx"},
    {"export", CLI_EXPORT, "INDEX OUT", 2, 2, "Write the lists for other engines",
     "Writes a CIFF file at OUT, or a PISA binary collection whose files begin with OUT.",
     "export news.idx news.ciff --format ciff"},
    {0},
};
