#include "collection.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "shell.h"
#include "support/random.h"

enum { WORDS = 512, DOCUMENT_WORDS = 16 };

typedef struct document {
    unsigned short words[DOCUMENT_WORDS];
} document;

void test_build_pets(const char *options)
{
    static const char pets[] = "a\tThe cat sat on the mat\nb\tA dog and a cat\n"
                               "c\tThe dog barks at the catalogue\nd\tBirds sing\n";
    test_write("pets.tsv", pets, sizeof pets - 1);
    test_succeeds("pairdex build pets pets.tsv %s", options);
}

static FILE *create(const char *name)
{
    FILE *file = fopen(test_path(name), "w");
    cr_assert_not_null(file);
    return file;
}

static unsigned short draw_word(test_random *random)
{
    return (unsigned short)test_random_below(random, WORDS >> test_random_below(random, 6));
}

static bool has(const document *doc, unsigned word)
{
    for (int i = 0; i < DOCUMENT_WORDS; i++)
        if (doc->words[i] == word)
            return true;
    return false;
}

static void write_documents(document *docs, unsigned count, test_random *random)
{
    FILE *file = create("docs.tsv");
    for (unsigned d = 0; d < count; d++) {
        (void)fprintf(file, "doc%u\t", d);
        for (int i = 0; i < DOCUMENT_WORDS; i++) {
            docs[d].words[i] = draw_word(random);
            (void)fprintf(file, "w%u%c", docs[d].words[i], i + 1 < DOCUMENT_WORDS ? ' ' : '\n');
        }
    }
    cr_assert_eq(fclose(file), 0);
}

void test_write_collection(unsigned documents, unsigned queries)
{
    test_random random = {7};
    document *docs = calloc(documents, sizeof *docs);
    cr_assert_not_null(docs);
    write_documents(docs, documents, &random);
    FILE *files[] = {create("queries"), create("matches"), create("and-counts"),
                     create("or-counts")};
    for (unsigned q = 0; q < queries; q++) {
        unsigned first = draw_word(&random), second = draw_word(&random), both = 0, either = 0;
        for (unsigned d = 0; d < documents; d++) {
            int found = has(&docs[d], first) + has(&docs[d], second);
            if (found == 2)
                (void)fprintf(files[1], "q%u\tdoc%u\n", q, d);
            both += found == 2;
            either += found > 0;
        }
        (void)fprintf(files[0], "q%u:w%u w%u\n", q, first, second);
        (void)fprintf(files[2], "q%u\t%u\n", q, both);
        (void)fprintf(files[3], "q%u\t%u\n", q, either);
    }
    for (size_t i = 0; i < sizeof files / sizeof(FILE *); i++)
        cr_assert_eq(fclose(files[i]), 0);
    free(docs);
}

void test_write_families(unsigned documents)
{
    test_random random = {documents};
    FILE *out = fopen(test_path("families.tsv"), "w");
    for (unsigned doc = 0; doc < documents; doc++) {
        uint32_t family = test_random_below(&random, documents / 40),
                 dropped = test_random_below(&random, 60);
        (void)fprintf(out, "%x/page%u\tall", doc / 16 * 2654435761U, doc % 16);
        for (uint32_t word = 0; word < 20; word++)
            (void)fprintf(out, " f%uw%u", family, word == dropped ? 0 : word);
        (void)fputc('\n', out);
    }
    cr_assert_eq(fclose(out), 0);
}
