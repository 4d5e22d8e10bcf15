/* sicp2mqtt get: reads a display by the gateway's own rules, and prints its properties. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/cli/target.h"
#include "gateway/json/value.h"
#include "gateway/worker/direct.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    cJSON *json;    /* NULL for lines of text */
    bool with_name; /* a value that was asked for alone is printed bare, for scripts */
} printer;

/* `text` is NULL for an unknown value. */
static void print_text(const printer *out, const char *name, sicp_type type, const char *text)
{
    if (!out->json)
        printf("%s%s%s\n", out->with_name ? name : "", out->with_name ? ": " : "", text ? text : "None");
    else if (!cJSON_GetObjectItemCaseSensitive(out->json, name))
        cJSON_AddItemToObject(out->json, name, json_value(type, text));
}

/* Returns false if the value is unknown. `field` is NULL if the display has no such property. */
static bool print_value(const printer *out, const sicp_state *state, const char *name, const sicp_field *field)
{
    char text[SICP_VALUE_TEXT_MAX];
    sicp_value value = field ? sicp_state_get(state, field) : (sicp_value){0};
    bool known = field && sicp_value_format(field, NULL, &value, text);
    print_text(out, name, known ? field->type : SICP_TYPE_TEXT, known ? text : NULL);
    return known;
}

static bool is_on(const sicp_state *state)
{
    return sicp_state_get(state, state->dialect->power).number != 0;
}

static void print_all(const printer *out, const display_view *view)
{
    const sicp_state *state = &view->state;
    if (view->identified)
        print_text(out, "dialect", SICP_TYPE_TEXT, state->dialect->name);
    for (const sicp_field *field = state->dialect->fields; field < state->dialect->fields + state->dialect->field_count;
         field++) {
        if (field->form == SICP_FORM_STAGE || !sicp_field_is_listed(field))
            continue;
        if (field->readable && sicp_state_offers(state, field) && (is_on(state) || sicp_state_get(state, field).known))
            print_value(out, state, field->property, field);
    }
}

static void explain_unknown(const sicp_state *state, const char *name, const sicp_field *field)
{
    if (!is_on(state))
        log_error("%s is not known while the display is in standby", name);
    else if (!field)
        log_error("this display speaks %s, which has no %s", state->dialect->name, name);
    else if (!field->readable)
        log_error("%s cannot be read: %s has no get for it", name, state->dialect->name);
    else if (!sicp_state_offers(state, field) || !sicp_state_block(state, field->command))
        log_error("the display does not report %s, at least with its present source", name);
    else
        log_error("the display reports a %s that %s does not list; --verbose shows the bytes", name,
                  state->dialect->name);
}

static int print_named(const printer *out, const sicp_state *state, const cli_operands *names)
{
    int status = EXIT_DONE;
    for (size_t i = 0; i < names->count; i++) {
        const sicp_field *field = sicp_dialect_field(state->dialect, names->items[i]);
        const char *name = field ? field->property : names->items[i];
        if (!print_value(out, state, name, field)) {
            explain_unknown(state, name, field);
            status = EXIT_FAILED;
        }
    }
    return status;
}

static int print_view(const display_view *view, const cli_operands *names, bool as_json)
{
    printer out = {as_json ? sicp_require(cJSON_CreateObject()) : NULL, names->count != 1};
    int status = print_named(&out, &view->state, names);
    if (names->count == 0)
        print_all(&out, view);
    if (as_json) {
        char *text = json_finish(out.json);
        puts(text);
        free(text);
    }
    return status;
}

static int read_and_print(const config *settings, const cli_operands *names, bool as_json)
{
    sicp_error error;
    for (size_t i = 0; i < names->count; i++) {
        const sicp_field *field = NULL;
        if (!target_check_property(settings, names->items[i], &field, &error))
            return cli_usage_error("get", "%s", error.message);
        if (field && !field->readable)
            return cli_usage_error("get", "%s can only be written", field->property);
    }
    display_view view;
    if (!direct_read(settings->catalog, settings->links, (const char *const *)names->items, names->count, &view,
                     &error)) {
        log_error("%s", error.message);
        return EXIT_FAILED;
    }
    log_set_level(LOG_LEVEL_INFO);
    if (view.identified && !settings->displays->dialect &&
        view.state.dialect == sicp_catalog_generic(settings->catalog))
        log_warning("no dialect fits this display, so only its power can be set. Send us what \"sicp2mqtt report "
                    "LINK\" prints, or add a dialect: see docs/reports.md");
    return print_view(&view, names, as_json);
}

int command_get(int argc, char **argv)
{
    config_flags flags = {0};
    bool as_json = false;
    const cli_syntax syntax = {
        .usage = "get LINK [PROPERTY...]",
        .summary = "Reads a display, without a broker, and prints all of its properties or those named. A single\n"
                   "property is printed as its bare value. The exit status is 1 if a named one is not known.",
        .more = "Examples:\n"
                "  sicp2mqtt get 192.0.2.10\n"
                "  sicp2mqtt get /dev/ttyUSB0 --id 2 power\n"
                "  sicp2mqtt get 192.0.2.10 source volume --json\n",
        .options = &(cli_option){"json", .help = "print one JSON object", .flag = &as_json},
        .option_count = 1,
        .flags = &flags,
        .shared = CLI_LINK | CLI_VERBOSE,
    };
    cli_operands operands;
    int status;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count == 0)
        return cli_usage_error("get", "get needs a link, as in: sicp2mqtt get 192.0.2.10");
    config *settings = target_load(&flags, operands.items);
    if (!settings)
        return EXIT_USAGE;
    status = read_and_print(settings, &(cli_operands){operands.items + 1, operands.count - 1}, as_json);
    config_free(settings);
    return status;
}
