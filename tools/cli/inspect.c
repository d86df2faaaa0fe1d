/* The commands stats, terms and verify: each prints what a library call passes to its callback. */
#include "inspect.h"

#include "console.h"
#include "destinations.h"
#include "escape.h"
#include "units.h"

typedef struct listing {
    bool json;        /* print JSON instead of text */
    uint64_t entries; /* the members of the JSON object printed so far */
    cli_output out;   /* stdout */
} listing;

static void put_value(listing *list, const pairdex_stat *stat)
{
    if (stat->kind == PAIRDEX_VALUE_COUNT)
        cli_put_number(&list->out, "", stat->count);
    else if (stat->kind == PAIRDEX_VALUE_REAL)
        cli_put_real(&list->out, "", stat->real);
    else if (stat->kind == PAIRDEX_VALUE_FLAG)
        cli_put_string(&list->out, stat->count != 0 ? "true" : "false");
    else
        (list->json ? cli_put_json : cli_put_tsv)(&list->out, cli_text(stat->text));
}

static void put_stat(void *context, const pairdex_stat *stat)
{
    listing *list = context;
    if (list->json) {
        cli_printf(&list->out, "%s\"%s\":", list->entries++ == 0 ? "{" : ",", stat->name);
        put_value(list, stat);
        return;
    }
    cli_printf(&list->out, "%-24s ", stat->name);
    put_value(list, stat);
    if (stat->kind == PAIRDEX_VALUE_COUNT && stat->count >= 1024 && strstr(stat->name, "bytes"))
        cli_printf(&list->out, " (%s)", CLI_BYTES(stat->count));
    cli_put_string(&list->out, "\n");
}

static pairdex_index *open_listing(const cli_args *args, listing *list, pairdex_error *error)
{
    const pairdex_open_options options = {.struct_size = sizeof options, .buffered = true};
    list->json = args->json;
    list->entries = 0;
    cli_output_stdout(&list->out);
    return pairdex_open(args->operands[0], &options, &args->runtime, error);
}

bool cli_stats(const cli_args *args, pairdex_error *error)
{
    listing list;
    pairdex_index *index = open_listing(args, &list, error);
    if (index == NULL)
        return false;
    pairdex_stats(index, put_stat, &list);
    pairdex_close(index);
    cli_put_string(&list.out, list.json ? "}\n" : "");
    return cli_output_close(&list.out, error);
}

static bool put_term(void *context, const pairdex_term *term)
{
    listing *list = context;
    if (list->json) {
        cli_put_string(&list->out, "{\"term\":");
        cli_put_json(&list->out, term->text);
    } else {
        cli_put_tsv(&list->out, term->text);
    }
    cli_put_number(&list->out, list->json ? ",\"documents\":" : "\t", term->documents);
    cli_put_number(&list->out, list->json ? ",\"bytes\":" : "\t", term->size_bytes);
    cli_put_number(&list->out, list->json ? ",\"blocks\":" : "\t", term->blocks);
    cli_put_string(&list->out, list->json ? "}\n" : "\n");
    return list->out.failure == 0;
}

bool cli_terms(const cli_args *args, pairdex_error *error)
{
    listing list;
    pairdex_index *index = open_listing(args, &list, error);
    if (index == NULL)
        return false;
    const char *prefix = args->operand_count > 1 ? args->operands[1] : NULL;
    bool ok = pairdex_terms(index, prefix, put_term, &list, error);
    pairdex_close(index);
    return cli_close_outputs(&list.out, NULL, error) && ok;
}

static void put_damage(void *context, const char *message)
{
    cli_console_clear();
    cli_put_string(context, message);
    cli_put_string(context, "\n");
    (void)cli_output_flush(context);
}

bool cli_verify(const cli_args *args, pairdex_error *error)
{
    cli_output out;
    cli_output_stdout(&out);
    bool ok = pairdex_verify(args->operands[0], &args->runtime, put_damage, &out, error);
    cli_console_clear();
    if (ok) {
        cli_put_tsv(&out, cli_text(args->operands[0]));
        cli_put_string(&out, ": ok\n");
    }
    return cli_output_close(&out, error) && ok;
}
