/* Reads the value of one option into its member of cli_args. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "failure.h"
#include "options.h"
#include "suggest.h"

_Static_assert(sizeof(unsigned) == sizeof(uint32_t), "CLI_NUMBER sets members of both types");

static bool check_choice(const cli_option *option, const char *value, pairdex_error *error)
{
    cli_suggestion near = {.typed = {value, strlen(value)}};
    for (const char *name = option->choices; *name != '\0'; name += strspn(name, ", ")) {
        size_t size = strcspn(name, ",");
        if (size == near.typed.size && memcmp(name, value, size) == 0)
            return true;
        cli_suggest_offer(&near, name, size);
        name += size;
    }
    return cli_fail_usage(error, "--%s takes one of %s, not '%s'%s", option->name, option->choices,
                          value, cli_suggest_hint(&near, ""));
}

/* Returns what follows the digits, or NULL if there are none. A number too large saturates. */
static const char *scan_number(const char *text, uint64_t *number)
{
    char *end = NULL;
    if (!isdigit((unsigned char)*text))
        return NULL;
    *number = strtoull(text, &end, 10);
    return end;
}

/* Such as 4096, 64K, 1.5G, 256mb or 2GiB. Every unit is a power of 1024. */
static bool scan_size(const char *text, uint64_t *size_bytes)
{
    static const char units[] = "KMGT";
    char *end = NULL;
    double size = strtod(text, &end);
    if (end == text || end != text + strspn(text, "0123456789."))
        return false;
    const char *unit = *end == '\0' ? NULL : strchr(units, toupper((unsigned char)*end));
    if (unit != NULL) {
        size *= (double)(UINT64_C(1024) << 10 * (unit - units));
        end += strcasecmp(end + 1, "ib") == 0 ? 2 : 1;
    }
    *size_bytes = size < 0x1p63 ? (uint64_t)size : UINT64_MAX;
    return *end == '\0' || strcasecmp(end, "b") == 0;
}

static bool read_whole(const cli_option *option, const char *value, uint64_t *number,
                       pairdex_error *error)
{
    if (option->kind == CLI_NUMBER || option->kind == CLI_NUMBER64) {
        const char *end = scan_number(value, number);
        if (end == NULL || *end != '\0')
            return cli_fail_usage(error, "--%s takes a whole number, not '%s'", option->name,
                                  value);
    } else if (!scan_size(value, number)) {
        return cli_fail_usage(error, "--%s takes a size such as 64K, 512M or 2G, not '%s'",
                              option->name, value);
    }
    bool wide = option->kind == CLI_SIZE || option->kind == CLI_NUMBER64;
    if (*number > (wide ? SIZE_MAX / 2 : UINT32_MAX))
        return cli_fail_usage(error, "--%s %s is too large", option->name, value);
    bool mebibytes = option->least >= 1 << 20;
    return *number >= option->least ||
           cli_fail_usage(error, "--%s must be at least %" PRIu64 "%s, not %s", option->name,
                          option->least >> (mebibytes ? 20 : 0), mebibytes ? "M" : "", value);
}

static bool set_whole(void *member, const cli_option *option, const char *value,
                      pairdex_error *error)
{
    uint64_t number = 0;
    if (!read_whole(option, value, &number, error))
        return false;
    if (option->kind == CLI_SIZE)
        *(size_t *)member = (size_t)number;
    else if (option->kind == CLI_NUMBER64)
        *(uint64_t *)member = number;
    else
        *(uint32_t *)member = (uint32_t)number;
    return true;
}

static bool set_real(double *member, const cli_option *option, const char *value,
                     pairdex_error *error)
{
    char *end = NULL;
    *member = strtod(value, &end);
    if (*end != '\0' || !isfinite(*member) || *member < 0)
        return cli_fail_usage(error, "--%s takes a number from 0 up, not '%s'", option->name,
                              value);
    if (option->least > 0 && *member == 0)
        return cli_fail_usage(error, "--%s must be above 0", option->name);
    return option->most == 0 || *member <= (double)option->most ||
           cli_fail_usage(error, "--%s must be at most %" PRIu64 ", not %s", option->name,
                          option->most, value);
}

static bool set_shard(pairdex_build_options *build, const char *value, pairdex_error *error)
{
    uint64_t shard = 0, shards = 0;
    const char *end = scan_number(value, &shard);
    end = end != NULL && *end == '/' ? scan_number(end + 1, &shards) : NULL;
    if (end == NULL || *end != '\0' || shard >= shards || shards > UINT32_MAX)
        return cli_fail_usage(error, "--shard takes I/N with I from 0 to N - 1, not '%s'", value);
    build->shard = (unsigned)shard;
    build->shards = (unsigned)shards;
    return true;
}

/* The option takes the first free list at its first use. */
static bool append_field(cli_args *args, const char **member, const cli_option *option,
                         const char *value, pairdex_error *error)
{
    size_t list = 0;
    while (list + 1 < CLI_FIELD_LISTS && args->field_lists[list] != *member &&
           args->field_lists[list][0] != '\0')
        list++;
    char *fields = args->field_lists[list];
    *member = fields;
    size_t used = strlen(fields), room = CLI_FIELDS_BYTES - used;
    return (size_t)snprintf(fields + used, room, "%s%s", used > 0 ? "," : "", value) < room ||
           cli_fail_usage(error, "the names of --%s exceed %d bytes", option->name,
                          CLI_FIELDS_BYTES - 1);
}

static bool append_exclude(cli_args *args, const char *pattern, pairdex_error *error)
{
    if (args->build.exclude_count == CLI_MOST_EXCLUDES)
        return cli_fail_usage(error, "--exclude may be given at most %d times", CLI_MOST_EXCLUDES);
    args->build.excludes = args->excludes;
    args->excludes[args->build.exclude_count++] = pattern;
    return true;
}

bool cli_set_option(cli_args *args, const cli_option *option, const char *value,
                    pairdex_error *error)
{
    void *member = (char *)args + option->offset;
    if (option->given_offset != 0)
        *(bool *)((char *)args + option->given_offset) = true;
    switch (option->kind) {
    case CLI_FLAG:
        *(bool *)member = true;
        return true;
    case CLI_TEXT:
        *(const char **)member = value;
        return option->choices == NULL || check_choice(option, value, error);
    case CLI_FIELDS:
        return append_field(args, member, option, value, error);
    case CLI_EXCLUDE:
        return append_exclude(args, value, error);
    case CLI_REAL:
        return set_real(member, option, value, error);
    case CLI_SHARD:
        return set_shard(&args->build, value, error);
    default:
        return set_whole(member, option, value, error);
    }
}
