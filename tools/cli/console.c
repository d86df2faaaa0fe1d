/* Writes messages and the progress line to stderr. On a terminal the progress line is redrawn in
 * place, and erased before any message; in a log it is a full line every few seconds. */
#include "console.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "process.h"
#include "progress.h"
#include "units.h"

enum { LINE_BYTES = 2048 };

static const double TERMINAL_PERIOD_SECONDS = 0.1, LOG_PERIOD_SECONDS = 2;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    char name[96];              /* what stands before errors and warnings */
    bool quiet;                 /* only errors are printed */
    bool shows_progress;        /* progress lines are printed */
    bool redraws;               /* stderr is a terminal that can erase a line */
    bool drawn;                 /* a progress line is on that terminal */
    double next_status_seconds; /* the earliest time for the next progress line */
    cli_progress progress;      /* the start of each phase, for its rate */
} console;

static void erase_status(void)
{
    if (console.drawn)
        (void)fputs("\r\033[K", stderr);
    console.drawn = false;
}

__attribute__((format(printf, 2, 0))) static void print_line(bool named, const char *format,
                                                             va_list values)
{
    char line[LINE_BYTES];
    int start = named ? snprintf(line, sizeof line, "%s: ", console.name) : 0;
    (void)vsnprintf(line + start, sizeof line - (size_t)start, format, values);
    size_t size = 0;
    for (; line[size] != '\0'; size++)
        if ((unsigned char)line[size] < ' ' || line[size] == '\177')
            line[size] = '?';
    line[size++] = '\n';
    pthread_mutex_lock(&lock);
    erase_status();
    (void)fwrite(line, 1, size, stderr);
    pthread_mutex_unlock(&lock);
}

void cli_console_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_line(true, format, values);
    va_end(values);
}

void cli_console_warn(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    if (!console.quiet)
        print_line(true, format, values);
    va_end(values);
}

void cli_console_summary(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    if (!console.quiet)
        print_line(false, format, values);
    va_end(values);
}

/* The progress line is cut to this width, because a line that wrapped could not be erased. */
static int terminal_columns(void)
{
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void draw_status(const char *text, double now)
{
    if (console.redraws)
        (void)fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, text);
    else
        (void)fprintf(stderr, "%s: %s\n", console.name, text);
    console.drawn = console.redraws;
    console.next_status_seconds =
        now + (console.redraws ? TERMINAL_PERIOD_SECONDS : LOG_PERIOD_SECONDS);
}

void cli_console_status(const char *text)
{
    double now = cli_now_seconds();
    pthread_mutex_lock(&lock);
    if (console.shows_progress && now >= console.next_status_seconds)
        draw_status(text, now);
    pthread_mutex_unlock(&lock);
}

void cli_console_clear(void)
{
    pthread_mutex_lock(&lock);
    erase_status();
    pthread_mutex_unlock(&lock);
}

static bool on_progress(void *context, const char *phase, uint64_t done_bytes, uint64_t total_bytes)
{
    (void)context;
    if (console.shows_progress) {
        char text[CLI_PROGRESS_BYTES];
        double now = cli_now_seconds();
        pthread_mutex_lock(&lock);
        bool first =
            cli_progress_describe(&console.progress, phase, done_bytes, total_bytes, now, text);
        if (first || now >= console.next_status_seconds)
            draw_status(text, now);
        pthread_mutex_unlock(&lock);
    }
    return !cli_interrupted();
}

static void on_notice(void *context, const char *message)
{
    (void)context;
    cli_console_warn("%s", message);
}

void cli_console_name(const char *name)
{
    (void)snprintf(console.name, sizeof console.name, "%s", name);
}

void cli_console_attach(cli_args *args)
{
    const char *kind = getenv("TERM");
    console.redraws = isatty(STDERR_FILENO) && (kind == NULL || strcmp(kind, "dumb") != 0);
    console.quiet = args->quiet;
    console.shows_progress = args->progress || (console.redraws && !args->quiet);
    args->runtime.progress = on_progress;
    args->runtime.notice = on_notice;
}
