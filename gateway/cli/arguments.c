#include "gateway/cli/arguments.h"

#include "gateway/cli/commands.h"

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHARED_OPTIONS_MAX = 9,
    FIRST_LONG_CODE = 256, /* above every letter */
};

/* A command's own flags and the shared ones, also in the two forms that getopt_long takes. */
typedef struct {
    cli_option *options;
    size_t count;
    struct option *long_forms;
    sicp_text letters;
    bool help;
} option_table;

static int code_of(const option_table *table, size_t index)
{
    return table->options[index].letter ? table->options[index].letter : FIRST_LONG_CODE + (int)index;
}

static void add(option_table *table, cli_option option)
{
    size_t at = table->count++;
    table->options[at] = option;
    table->long_forms[at] =
        (struct option){option.name, option.placeholder ? required_argument : no_argument, NULL, code_of(table, at)};
    if (option.letter)
        sicp_text_add(&table->letters, "%c%s", option.letter, option.placeholder ? ":" : "");
}

static void add_text(option_table *table, const char *name, char letter, const char *placeholder, const char *help,
                     const char **text)
{
    add(table, (cli_option){.name = name, .letter = letter, .placeholder = placeholder, .help = help, .text = text});
}

static void add_shared(option_table *table, unsigned shared, config_flags *flags)
{
    if (shared & CLI_FILE) {
        add_text(table, "config", 'c', "FILE", "the configuration (default: " CONFIG_DEFAULT_FILE ", if it exists)",
                 &flags->file);
        add_text(table, "broker", 0, "URL", "the MQTT broker (default: mqtt://localhost:1883)", &flags->broker);
    }
    if (shared & CLI_LINK) {
        add_text(table, "id", 0, "N", "the display's monitor id, 1 to 255 (default: 1)", &flags->id);
        add_text(table, "dialect", 0, "NAME|FILE", "the display's family (default: auto)", &flags->dialect);
        add_text(table, "baud", 0, "RATE", "of a serial or rfc2217:// link (default: 9600)", &flags->baud);
        add_text(table, "timeout", 0, "TIME", "for one reply (default: 500ms on serial, 2s on LAN)", &flags->timeout);
        add_text(table, "mac", 0, "ADDRESS", "the display's MAC address, for Wake-on-LAN", &flags->mac);
    }
    if (shared & CLI_VERBOSE)
        add(table, (cli_option){"verbose", 'v', .help = "show every frame", .flag = &flags->verbose});
    add(table, (cli_option){"help", 'h', .help = "show this help", .flag = &table->help});
}

static void table_fill(option_table *table, const cli_syntax *syntax)
{
    size_t capacity = syntax->option_count + SHARED_OPTIONS_MAX;
    table->options = sicp_alloc(capacity, sizeof *table->options);
    table->long_forms = sicp_alloc(capacity + 1, sizeof *table->long_forms);
    /* Keep the order of the arguments, and leave the messages to us. */
    sicp_text_add(&table->letters, "+:");
    for (size_t i = 0; i < syntax->option_count; i++)
        add(table, syntax->options[i]);
    add_shared(table, syntax->shared, syntax->flags);
}

static void table_free(option_table *table)
{
    free(table->options);
    free(table->long_forms);
    sicp_text_free(&table->letters);
}

static int spelled_width(const cli_option *option)
{
    return (int)(strlen(option->name) + (option->placeholder ? 1 + strlen(option->placeholder) : 0));
}

static void print_paragraph(const char *text)
{
    printf("\n%s%s", text, *text && text[strlen(text) - 1] == '\n' ? "" : "\n");
}

static void print_help(const cli_syntax *syntax, const option_table *table)
{
    int width = 0;
    for (size_t i = 0; i < table->count; i++) {
        if (spelled_width(&table->options[i]) > width)
            width = spelled_width(&table->options[i]);
    }
    printf("Usage: sicp2mqtt %s\n", syntax->usage);
    print_paragraph(syntax->summary);
    print_paragraph("Flags:");
    for (const cli_option *option = table->options; option < table->options + table->count; option++) {
        const char letter[] = {'-', option->letter, ',', '\0'};
        printf("  %3s --%s%s%s%*s  %s\n", option->letter ? letter : "", option->name, option->placeholder ? " " : "",
               option->placeholder ? option->placeholder : "", width - spelled_width(option), "", option->help);
    }
    if (syntax->more)
        print_paragraph(syntax->more);
}

static const cli_option *find_option(const option_table *table, int code)
{
    for (size_t i = 0; i < table->count; i++) {
        if (code_of(table, i) == code)
            return &table->options[i];
    }
    return NULL;
}

/* Names the flag without its value, which may be a secret. */
static bool fail_unknown(const option_table *table, const char *argument, sicp_error *error)
{
    const char **names = sicp_alloc(table->count, sizeof *names);
    for (size_t i = 0; i < table->count; i++)
        names[i] = table->options[i].name;
    int dashes = (int)strspn(argument, "-");
    char *typed = sicp_format("%.*s", (int)strcspn(argument, "= "), argument);
    const char *closest = sicp_closest_name(typed + dashes, names, table->count);
    if (closest)
        sicp_fail(error, "unknown flag %s; did you mean --%s?", typed, closest);
    else if (dashes == 1)
        sicp_fail(error, "unknown flag -%c", optopt);
    else
        sicp_fail(error, "unknown flag %.64s", typed);
    free(typed);
    free(names);
    return false;
}

static bool take_flag(option_table *table, int argc, char **argv, sicp_error *error)
{
    const char *argument = argv[optind];
    int code = getopt_long(argc, argv, sicp_text_get(&table->letters), table->long_forms, NULL);
    bool wrong = code == '?' || code == ':';
    const cli_option *option = find_option(table, wrong ? optopt : code);
    if (!option)
        return fail_unknown(table, argument, error);
    if (wrong && option->placeholder)
        return sicp_fail(error, "--%s needs a value: --%s %s", option->name, option->name, option->placeholder);
    if (wrong)
        return sicp_fail(error, "--%s takes no value", option->name);

    if (option->flag)
        *option->flag = true;
    if (option->text)
        *option->text = optarg;
    return !option->take || option->take(option->context, optarg, error);
}

/* A negative number is an operand. */
static bool is_flag(const char *argument)
{
    return argument[0] == '-' && argument[1] && !isdigit((unsigned char)argument[1]);
}

/* Gathers the operands at the front of `argv`, behind the command's name. */
static bool take_arguments(option_table *table, int argc, char **argv, cli_operands *operands, sicp_error *error)
{
    /* This makes getopt forget any earlier command line. */
    optind = 0;
    getopt_long(1, argv, "+", table->long_forms, NULL);

    *operands = (cli_operands){argv + 1, 0};
    for (bool flags_over = false; optind < argc && !table->help;) {
        if (flags_over || !is_flag(argv[optind])) {
            operands->items[operands->count++] = argv[optind++];
        } else if (strcmp(argv[optind], "--") == 0) {
            flags_over = true;
            optind++;
        } else if (!take_flag(table, argc, argv, error)) {
            return false;
        }
    }
    return true;
}

bool cli_parse(const cli_syntax *syntax, int argc, char **argv, cli_operands *operands, int *status)
{
    option_table table = {0};
    sicp_error error;
    table_fill(&table, syntax);
    bool taken = take_arguments(&table, argc, argv, operands, &error);
    *status = taken ? EXIT_DONE : cli_usage_error(argv[0], "%s", error.message);
    if (table.help)
        print_help(syntax, &table);
    else if (syntax->flags && syntax->flags->verbose)
        log_set_level(LOG_LEVEL_DEBUG);
    table_free(&table);
    return taken && !table.help;
}

int cli_usage_error(const char *command, const char *format, ...)
{
    sicp_error error;
    va_list arguments;
    va_start(arguments, format);
    sicp_fail_list(&error, format, arguments);
    va_end(arguments);
    log_error("%s", error.message);
    fprintf(stderr, "See \"sicp2mqtt %s%s--help\".\n", command ? command : "", command ? " " : "");
    return EXIT_USAGE;
}

config *cli_load_config(config_flags *flags, const cli_operands *displays)
{
    sicp_error error;
    if (displays) {
        flags->displays = (const char *const *)displays->items;
        flags->display_count = displays->count;
    }
    config *settings = config_load(flags, &error);
    if (settings)
        log_set_level(settings->log_level);
    else
        log_error("%s", error.message);
    return settings;
}
