/* The oracle parses no query. It writes each one at random, and while it writes a part it works out
 * which of the model's documents match that part. So it shares no code with the engine. */
#include "support/oracle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIELDS = 2 };

typedef struct hit {
    uint32_t number; /* the number in the document's name */
    uint32_t place;  /* its place in the model, which breaks ties */
    double score;
} hit;

/* One query and its right answer. */
typedef struct trial {
    char *text;
    size_t text_bytes;
    hit *hits;    /* in the order in which they must come */
    size_t count; /* the number of hits */
    size_t seen;  /* how many of them the index has given so far */
} trial;

/* Writes a query, and works out its answer at the same time. */
typedef struct author {
    const test_model *model;
    test_random *random;
    const test_batch *batch;
    FILE *text; /* the query so far */
    /* How many times each term of each field counts in a score. */
    uint32_t scored[FIELDS][TEST_TERMS];
    uint32_t from_field, until_field; /* where the operand at hand may match */
} author;

static void *allocate(size_t count, size_t size_bytes)
{
    void *block = calloc(count + 1, size_bytes);
    if (block == NULL)
        abort();
    return block;
}

static uint32_t below(const author *self, uint32_t bound)
{
    return test_random_below(self->random, bound);
}

uint32_t test_title_tokens(const test_document *document)
{
    return document->length * (document->number % 4) / 5;
}

/* Some consecutive tokens. */
typedef struct tokens {
    const uint16_t *terms;
    uint32_t count;
} tokens;

static tokens field_of(const author *self, size_t document, uint32_t field)
{
    const test_document *whole = &self->model->documents[document];
    uint32_t title = self->batch->fields ? test_title_tokens(whole) : whole->length;
    return field == 0 ? (tokens){whole->terms, title}
                      : (tokens){whole->terms + title, whole->length - title};
}

/* Whether the text starts with the phrase, if up to `slop` of its tokens may be passed over. It
 * tries every way. */
static bool starts_with(tokens text, tokens phrase, uint32_t slop)
{
    if (phrase.count == 0 || text.count == 0)
        return phrase.count == 0;
    tokens rest = {text.terms + 1, text.count - 1};
    return (*text.terms == *phrase.terms &&
            starts_with(rest, (tokens){phrase.terms + 1, phrase.count - 1}, slop)) ||
           (slop > 0 && starts_with(rest, phrase, slop - 1));
}

static uint32_t occurrences(tokens text, tokens phrase, uint32_t slop)
{
    uint32_t found = 0;
    for (uint32_t at = 0; at < text.count; at++)
        found += text.terms[at] == *phrase.terms &&
                 starts_with((tokens){text.terms + at, text.count - at}, phrase, slop);
    return found;
}

static void add_holders(const author *self, tokens phrase, uint32_t slop, bool *matches)
{
    for (uint32_t field = self->from_field; field < self->until_field; field++)
        for (size_t i = 0; i < self->model->count; i++)
            matches[i] |= occurrences(field_of(self, i, field), phrase, slop) > 0;
}

static void count_term(author *self, uint32_t term, bool scores)
{
    for (uint32_t field = self->from_field; field < self->until_field; field++)
        self->scored[field][term] += scores;
}

/* One term, or a phrase, which is often taken from a document. A Boolean query may write it as a
 * compound instead of in quotes. */
static void write_terms(author *self, uint32_t count, bool scores, bool *matches)
{
    uint16_t terms[4];
    const test_model *model = self->model;
    bool quoted = count > 1 && model->count > 0 && below(self, 3) > 0;
    const test_document *source =
        quoted ? &model->documents[below(self, (uint32_t)model->count)] : NULL;
    bool compound = count > 1 && self->batch->options.top == 0 && below(self, 3) == 0;
    uint32_t slop = count > 1 && !compound && below(self, 2) == 0 ? 1 + below(self, 6) : 0;
    uint32_t stride = slop > 0 ? 1 + below(self, 3) : 1;
    const char *quote = count > 1 && !compound ? "\"" : "";
    const char *joint = compound ? (const char *[]){".", "_", "-"}[below(self, 3)] : " ";
    (void)fputs(quote, self->text);
    for (uint32_t i = 0; i < count; i++) {
        terms[i] = quoted ? source->terms[(size_t)i * stride] : test_random_term(self->random);
        count_term(self, terms[i], scores);
        (void)fprintf(self->text, "%s%c%u", i > 0 ? joint : "", "wW"[below(self, 2)], terms[i]);
    }
    (void)fputs(quote, self->text);
    if (slop > 0)
        (void)fprintf(self->text, "~%u", slop);
    add_holders(self, (tokens){terms, count}, slop, matches);
}

/* A prefix of one digit covers over a hundred terms, and one of two digits eleven. */
static void write_prefix(author *self, bool scores, bool *matches)
{
    bool wide = below(self, 2) == 0;
    uint32_t prefix = wide ? 1 + below(self, 9) : 10 + below(self, 90);
    (void)fprintf(self->text, "w%u*", prefix);
    bool starts[TEST_TERMS];
    for (uint32_t term = 0; term < TEST_TERMS; term++) {
        starts[term] = term == prefix || term / 10 == prefix || term / 100 == prefix;
        count_term(self, term, scores && starts[term]);
    }
    for (uint32_t field = self->from_field; field < self->until_field; field++)
        for (size_t i = 0; i < self->model->count; i++) {
            tokens text = field_of(self, i, field);
            for (uint32_t at = 0; at < text.count; at++)
                matches[i] |= starts[text.terms[at]];
        }
}

static bool joins_by_or(const author *self)
{
    const pairdex_search_options *options = &self->batch->options;
    return options->op != NULL ? strcmp(options->op, "or") == 0 : options->top != 0;
}

static void write_operand(author *self, unsigned depth, bool scores, bool *matches);

/* Operands joined by AND, by OR or by nothing, some of them signed. */
static void write_group(author *self, unsigned depth, uint32_t count, bool scores, bool *matches)
{
    static const char *const joints[] = {" AND ", " OR ", " ", " "};
    size_t size = self->model->count;
    uint32_t joint = count > 8 ? 2 : below(self, 4);
    bool all = joint == 0 || (joint > 1 && !joins_by_or(self));
    bool *part = allocate(size, 1), *barred = allocate(size, 1);
    bool any_required = false, any_optional = false;
    for (uint32_t n = 0; n < count; n++) {
        uint32_t sign = depth == 0 ? 9 : below(self, 10);
        bool negated = sign < 2, required = joint != 1 && !negated && (all || sign == 2);
        bool excluded = joint != 1 && negated;
        (void)fprintf(self->text, "%s%s", n > 0 ? joints[joint] : "",
                      sign > 2 ? "" : (const char *[]){"NOT ", "-", "+"}[sign]);
        memset(part, 0, size);
        write_operand(self, depth, scores && !negated, part);
        any_required |= required;
        any_optional |= !required && !excluded;
        for (size_t i = 0; i < size; i++) {
            bool holds = part[i] != negated;
            *(required || excluded ? &barred[i] : &matches[i]) |=
                required || excluded ? !holds : holds;
        }
    }
    for (size_t i = 0; i < size; i++)
        matches[i] = !barred[i] && (matches[i] || any_required || !any_optional);
    free(part);
    free(barred);
}

static void write_operand(author *self, unsigned depth, bool scores, bool *matches)
{
    uint32_t kind = depth == 0 ? 9 : below(self, 10);
    uint32_t from_field = self->from_field, until_field = self->until_field;
    if (self->batch->fields && below(self, 3) == 0) {
        self->from_field = below(self, FIELDS);
        self->until_field = self->from_field + 1;
        (void)fputs(self->from_field == 0 ? "title:" : "text:", self->text);
    }
    if (kind < 2) {
        (void)fputc('(', self->text);
        write_group(self, depth - 1, 1 + below(self, 3), scores, matches);
        (void)fputc(')', self->text);
    } else if (kind == 2) {
        write_prefix(self, scores, matches);
    } else {
        write_terms(self, kind < 5 && self->batch->phrases ? 2 + below(self, 3) : 1, scores,
                    matches);
    }
    self->from_field = from_field;
    self->until_field = until_field;
}

static void score(const author *self, uint32_t field, double *scores)
{
    const test_model *model = self->model;
    const pairdex_search_options *options = &self->batch->options;
    double k1 = options->bm25_given ? options->k1 : 0.9, b = options->bm25_given ? options->b : 0.4;
    const uint32_t *scored = self->scored[field];
    double total = 0, holders[TEST_TERMS] = {0}, all = (double)model->count;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < model->count; i++) {
            tokens text = field_of(self, i, field);
            total += pass == 0 ? text.count : 0;
            /* With fields, only the documents that have the field count. */
            all -= pass == 0 && self->batch->fields && text.count == 0;
            for (uint32_t at = 0; at < text.count; at++) {
                uint16_t term = text.terms[at];
                if (scored[term] == 0)
                    continue;
                double freq = occurrences(text, (tokens){&term, 1}, 0), df = round(holders[term]);
                if (pass == 0)
                    holders[term] += 1 / freq;
                else
                    scores[i] += scored[term] * log(1 + (all - df + 0.5) / (df + 0.5)) /
                                 (freq + k1 * (1 - b + b * text.count * all / total));
            }
        }
}

static int best_first(const void *a, const void *b)
{
    const hit *x = a, *y = b;
    if (fabs(x->score - y->score) > 1e-10)
        return x->score > y->score ? -1 : 1;
    return x->place < y->place ? -1 : 1;
}

static void invent(trial *made, const test_model *model, test_random *random,
                   const test_batch *batch)
{
    author self = {model, random, batch, .text = open_memstream(&made->text, &made->text_bytes),
                   .until_field = batch->fields ? FIELDS : 1};
    bool *matches = allocate(model->count, 1);
    double *scores = allocate(model->count, sizeof *scores);
    bool plain = below(&self, 2) == 0;
    write_group(&self, plain ? 0 : 3,
                1 + below(&self, plain && batch->most_terms != 0 ? batch->most_terms : 5), true,
                matches);
    cr_assert_eq(fclose(self.text), 0);
    for (uint32_t field = 0; batch->options.top != 0 && field < self.until_field; field++)
        score(&self, field, scores);
    made->hits = allocate(model->count, sizeof *made->hits);
    for (uint32_t i = 0; i < model->count; i++)
        if (matches[i])
            made->hits[made->count++] = (hit){model->documents[i].number, i, scores[i]};
    qsort(made->hits, made->count, sizeof *made->hits, best_first);
    if (batch->options.top != 0 && made->count > batch->options.top)
        made->count = batch->options.top;
    if (batch->options.limit != 0 && made->count > batch->options.limit)
        made->count = batch->options.limit;
    free(matches);
    free(scores);
}

/* Feeds the trials to the index, and compares its answers with theirs. */
typedef struct judge {
    trial *trials;
    size_t count, asked, answered;
    uint64_t blocks;
    char verdict[512]; /* empty while all is right */
} judge;

static bool next_trial(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    judge *self = context;
    if (self->asked < self->count) {
        const trial *next = &self->trials[self->asked++];
        *query = (pairdex_query){.id = {"q", 1}, .text = {next->text, next->text_bytes}};
    }
    return true;
}

static bool check_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    judge *self = context;
    trial *now = &self->trials[self->answered];
    const hit *wanted = &now->hits[now->seen];
    char id[16];
    size_t size = (size_t)snprintf(id, sizeof id, "d%u", wanted->number);
    if (now->seen++ < now->count && size == match->id.size &&
        memcmp(id, match->id.data, size) == 0 && fabs(match->score - wanted->score) < 1e-8)
        return true;
    (void)snprintf(self->verdict, sizeof self->verdict,
                   "%.300s: match %zu of %zu is %.*s (%.12f), not %s (%.12f)", now->text, now->seen,
                   now->count, (int)match->id.size, match->id.data, match->score, id,
                   wanted->score);
    return false;
}

static bool check_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    judge *self = context;
    const trial *now = &self->trials[self->answered++];
    self->blocks += result->blocks;
    if (now->seen != now->count || result->hits != now->count)
        (void)snprintf(self->verdict, sizeof self->verdict, "%.300s: %zu matches, not %zu",
                       now->text, now->seen, now->count);
    return self->verdict[0] == '\0';
}

uint64_t test_check_batch(pairdex_index *index, const test_model *model, test_random *random,
                          test_batch batch)
{
    judge self = {allocate(batch.queries, sizeof(trial)), .count = batch.queries};
    pairdex_source source = {sizeof source, &self, next_trial, NULL};
    pairdex_sink sink = {sizeof sink, &self, check_match, .done = check_done};
    pairdex_error error;
    batch.options.struct_size = sizeof batch.options;
    for (size_t i = 0; i < batch.queries; i++)
        invent(&self.trials[i], model, random, &batch);
    bool ok = pairdex_search(index, &batch.options, &source, &sink, NULL, &error);
    for (size_t i = 0; i < batch.queries; i++) {
        free(self.trials[i].text);
        free(self.trials[i].hits);
    }
    free(self.trials);
    cr_assert(ok && self.answered == batch.queries, "%s: %s", error.message, self.verdict);
    return self.blocks;
}
