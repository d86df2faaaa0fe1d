/* What a snippet shows and marks: by example, and against a search of every passage. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/asking.h"
#include "support/random.h"

static pairdex_index *open_index;
static pairdex_search_options asking = {.snippets = true};

static void close_index(void)
{
    pairdex_close(open_index);
}

TestSuite(snippets, .fini = close_index);

static void build(const char *name, const char *text, pairdex_build_options options)
{
    pairdex_close(open_index);
    options.store = options.positions = true;
    open_index = test_index_text(name, text, options);
}

static const char *snippets_of(const char *query)
{
    const test_answer *answer = test_ask(open_index, query, asking);
    cr_assert_eq(answer->error.code, PAIRDEX_OK, "%s", answer->error.message);
    return answer->snippets;
}

static void expect(const char *query, const char *wanted)
{
    const char *got = snippets_of(query);
    cr_expect_str_eq(got, wanted, "%s gave\n%sand not\n%s", query, got, wanted);
}

Test(snippets, words_are_marked_in_every_form)
{
    build("a.tsv", "a\tThe Runners were RUNNING to the Café, and ran no risk.\n",
          (pairdex_build_options){.stem = "english", .fold_accents = true});
    expect("runs cafe", "The Runners were [RUNNING] to the [Café], and ran no risk.\n");
    expect("run*", "The [Runners] were [RUNNING] to the Café, and ran no risk.\n");
    expect("ran -(risk walk)", "The Runners were RUNNING to the Café, and [ran] no risk.\n");
    expect("NOT walk", "The Runners were RUNNING to the Café, and ran no risk.\n");
    asking.pretokenized = true;
    expect("runner", "The [Runners] were RUNNING to the Café, and ran no risk.\n");
}

Test(snippets, a_phrase_is_marked_only_where_it_matches)
{
    build("a.tsv", "a\tcat, black cat; black old cat of dog, black\n",
          (pairdex_build_options){.stop_words = "english"});
    expect("\"black cat\"", "cat, [black] [cat]; black old cat of dog, black\n");
    expect("\"black cat\"~1", "cat, [black] [cat]; [black] old [cat] of dog, black\n");
    expect("\"cat the dog\"", "cat, black cat; black old [cat] of [dog], black\n");
    expect("old OR \"dog cat\"", "cat, black cat; black [old] cat of dog, black\n");
}

Test(snippets, unspaced_scripts_and_parts_of_words)
{
    build("a.tsv", "a\t长江是中国最长的河流。流河\nb\t서울은 한국의 수도\n",
          (pairdex_build_options){0});
    expect("河流", "长江是中国最长的[河流]。流河\n");
    expect("한국", "서울은 [한국]의 수도\n");
    build("a.tsv", "a\tcall get_user or getUserName in C++\n",
          (pairdex_build_options){.analyzer = "code"});
    expect("user c++", "call get_[user] or get[User]Name in [C++]\n");
    expect("get_user user", "call [get_user] or get[User]Name in C++\n");
}

Test(snippets, a_field_is_marked_only_where_it_was_asked_for)
{
    build("a.jsonl",
          "{\"id\":\"a\",\"url\":\"sun.org\",\"title\":\"Sun power\",\"text\":[\"The sun\",\"is "
          "hot\"]}\n",
          (pairdex_build_options){.fields = "title,text", .store_fields = "url"});
    expect("title:sun", "[Sun] power\n");
    expect("text:sun", "The [sun] is hot\n");
    expect("sun hot", "The [sun] is [hot]\n");
    expect("hot OR \"sun is\" OR title:the", "The sun is [hot]\n");
    expect("-moon", "Sun power\n");
}

Test(snippets, nothing_but_text_survives)
{
    build("a.jsonl",
          "{\"id\":\"a\",\"text\":\" \\t a\\r\\n\\u001b[31mred\\u001b[0m\\u0007 \\u009b "
          "b\\u202ec\\u2066"
          "\\u2028d\\u001b[2Je\\u001b]0;title\\u0007f\\u007f\\u00a0 g\\u001b\"}\n"
          "{\"id\":\"b\",\"text\":\" \\n \"}\n",
          (pairdex_build_options){0});
    expect("red OR NOT red", "a [red] bc d ef g\n\n");
}

Test(snippets, a_passage_has_context_and_starts_with_its_sentence)
{
    static const char filler[] = "one two three four five six seven eight nine ten ";
    char text[1024];
    (void)sprintf(text, "a\t%s%scat %s%scat. Then the cat met a dog %s%s%s%s%s\n", filler, filler,
                  filler, filler, filler, filler, filler, filler, filler);
    build("a.tsv", text, (pairdex_build_options){0});
    (void)sprintf(text, "Then the [cat] met a [dog] %s%s%sone two three four five six\n", filler,
                  filler, filler);
    expect("dog cat", text);
}

Test(snippets, a_text_without_spaces_is_cut_between_characters)
{
    static char text[8000], wanted[700];
    int at = sprintf(text, "a\t");
    for (int i = 0; i < 1000; i++)
        at += sprintf(text + at, i == 500 ? "河" : "流");
    at += sprintf(text + at, "\nb\t");
    memset(text + at, 'x', 3000);
    build("a.tsv", text, (pairdex_build_options){0});
    cr_assert_eq(strlen(snippets_of("河")), 3 * 200 + 3);
    cr_assert_not_null(strstr(snippets_of("河"), "流[河]流"));
    (void)sprintf(wanted, "[%.200s]\n", text + at);
    expect("xx*", wanted);
}

Test(snippets, an_index_without_text_says_how_to_get_some)
{
    open_index = test_index_text("a.tsv", "a\tcat\n", (pairdex_build_options){0});
    cr_assert_not_null(strstr(test_ask(open_index, "cat", asking)->error.message, "--store"));
}

Test(snippets, any_text_gives_one_short_line)
{
    static const char *const pieces[] = {"cat", " ", "\\n",      "\\u001b", "[", "m",
                                         "河",  "é", "\\u0301",  "\\u202e", ".", "\\u001f",
                                         "ข้",   "½", "\\u001b]", "😀",       "A"};
    static char text[400000];
    test_random random = {2};
    for (int doc = 0, at = 0; doc < 16; doc++) {
        uint64_t allowed = test_random_next(&random) | 1U << doc;
        at += sprintf(text + at, "{\"id\":\"%d\",\"text\":\"", doc);
        for (uint32_t left = test_random_below(&random, 8000 >> doc % 4); left > 0;) {
            uint32_t piece = test_random_below(&random, sizeof pieces / sizeof *pieces);
            if (allowed >> piece & 1) {
                at += sprintf(text + at, "%s", pieces[piece]);
                left--;
            }
        }
        at += sprintf(text + at, "\"}\n");
    }
    build("a.jsonl", text, (pairdex_build_options){0});
    const char *line = snippets_of("ca* OR \"河 河\"~9 OR 2 OR ข้ OR NOT zebra");
    for (int doc = 0; doc < 16; doc++, line++) {
        size_t characters = 0;
        cr_assert(*line != ' ');
        for (; *line != '\n'; line++) {
            cr_assert((uint8_t)*line >= ' ' && strncmp(line, "  ", 2) != 0 &&
                      strncmp(line, " \n", 2) != 0 && strncmp(line, "\xE2\x80", 2) != 0);
            characters += (*line & 0xC0) != 0x80 && *line != '[' && *line != ']';
        }
        cr_assert_leq(characters, 200);
    }
    cr_assert_str_empty(line);
}

enum {
    DOCUMENTS = 24,
    MOST_TOKENS = 9000,
    WORDS = 6,
    TOKEN_BYTES = 7,
    FITTING = 201 / TOKEN_BYTES
};

/* Each token is a letter and its position, so a snippet tells where it is from. The letters before
 * `a` + WORDS are rare, and are the queries' prefixes. */
static char letters[DOCUMENTS][MOST_TOKENS + 1];

static char *make_documents(test_random *random)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (int doc = 0; doc < DOCUMENTS; doc++) {
        (void)fprintf(out, "%c\t", 'A' + doc);
        uint32_t tokens = 1 + test_random_below(random, MOST_TOKENS >> doc % 8);
        for (uint32_t at = 0; at < tokens; at++) {
            uint32_t draw = test_random_below(random, 2 * WORDS + tokens / 8);
            letters[doc][at] = (char)(draw < WORDS ? 'a' + draw : 'z');
            (void)fprintf(out, "%c_%04u%s", letters[doc][at], at, at % 5 == 0 ? "    " : " ");
        }
        (void)fputc('\n', out);
    }
    cr_assert_eq(fclose(out), 0);
    return text;
}

/* The idfs of the distinct words among so many tokens. */
static double coverage(const char *tokens, size_t count, const char *words)
{
    double sum = 0;
    for (; *words != '\0'; words++) {
        double holders = 0;
        if (memchr(tokens, *words, strnlen(tokens, count)) == NULL)
            continue;
        for (int doc = 0; doc < DOCUMENTS; doc++)
            holders += strchr(letters[doc], *words) != NULL;
        sum += log(1 + DOCUMENTS / holders);
    }
    return sum;
}

/* Returns the end of the snippet. */
static const char *check_snippet(const char *line, const char *tokens, const char *words)
{
    size_t first = strtoul(strchr(line, '_') + 1, NULL, 10), count = 0, all = strlen(tokens);
    for (; count == 0 || line[-1] == ' '; count++) {
        char letter = tokens[first + count], wanted[32];
        int size = sprintf(wanted, strchr(words, letter) != NULL ? "[%c]_%04zu" : "%c_%04zu",
                           letter, first + count);
        cr_assert(strncmp(line, wanted, (size_t)size) == 0, "%.20s is not %s", line, wanted);
        line += size + 1;
    }
    cr_assert(line[-1] == '\n' && count <= FITTING + 1 && (count >= FITTING - 1 || count == all));
    double shown = coverage(tokens + first, count, words);
    for (size_t at = 0; at < all; at++)
        if (tokens[at] != 'z')
            cr_assert_leq(coverage(tokens + at, FITTING, words), shown + 1e-9);
    return line;
}

Test(snippets, no_passage_of_a_long_document_covers_more)
{
    test_random random = {1};
    char *text = make_documents(&random);
    build("a.tsv", text, (pairdex_build_options){0});
    free(text);
    asking.op = "or";
    static const char *const queries[][2] = {
        {"a", "a"}, {"b c", "bc"}, {"a d f", "adf"}, {"a b c d e f", "abcdef"}};
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
        asking.top = i % 2 == 0 ? 0 : DOCUMENTS;
        const test_answer *answer = test_ask(open_index, queries[i][0], asking);
        const char *line = answer->snippets;
        cr_assert(answer->result.hits > DOCUMENTS / 2 && answer->result.text_blocks > 0);
        for (const char *id = answer->ids; *id != '\0'; id++)
            line = check_snippet(line, letters[*id - 'A'], queries[i][1]);
    }
}
