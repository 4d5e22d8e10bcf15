/* sicp2mqtt set: writes to a display by the gateway's own rules, and confirms. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/cli/target.h"
#include "gateway/worker/direct.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool add_request(request_list *requests, char *assignment, sicp_error *error)
{
    char *equals = strchr(assignment, '=');
    if (equals)
        *equals = '\0';
    const char *property = sicp_trim(assignment);
    for (const request *other = requests->first; other; other = other->next) {
        if (sicp_same_name(other->property, property))
            return sicp_fail(error, "%s is given twice", property);
    }
    request_list_add(requests, request_new(property, equals ? equals + 1 : ""));
    return true;
}

/* Leaves `change` without a field if the dialect is not known yet. */
static bool check_value(const config *settings, const request *pending, sicp_change *change, sicp_error *error)
{
    if (!target_check_property(settings, pending->property, &change->field, error))
        return false;
    if (!change->field)
        return true;
    if (!change->field->writable)
        return sicp_fail(error, "%s is read-only", change->field->property);
    /* Nothing is known of the display yet, so the value may be one of any edition. */
    const sicp_state unmet = {.dialect = settings->displays->dialect};
    return sicp_state_parse(&unmet, change->field, NULL, pending->text, change, error);
}

/* The rules across a command's fields, as far as they can be checked without asking the display. */
static bool check_rules(const sicp_dialect *dialect, const sicp_change *changes, size_t count, sicp_error *error)
{
    sicp_change *together = sicp_alloc(count, sizeof *together);
    bool valid = true;
    for (int command = 0; valid && command < dialect->command_count; command++) {
        sicp_write write = {dialect, together, 0};
        bool relative = false;
        for (size_t i = 0; i < count; i++) {
            if (changes[i].field->command == command) {
                together[write.count++] = changes[i];
                relative |= sicp_change_is_relative(&changes[i]);
            }
        }
        if (write.count && !relative && !(dialect->commands[command].has_get && sicp_write_needs_block(&write)))
            valid = sicp_write_encode(&write, NULL, &(sicp_frame){0}, &(sicp_data){0}, error);
    }
    free(together);
    return valid;
}

static bool check_requests(const config *settings, const request_list *requests, sicp_error *error)
{
    sicp_change *changes = sicp_alloc(requests->count, sizeof *changes);
    size_t count = 0;
    bool valid = true;
    for (const request *pending = requests->first; valid && pending; pending = pending->next)
        valid = check_value(settings, pending, &changes[count++], error);
    if (valid && settings->displays->dialect)
        valid = check_rules(settings->displays->dialect, changes, count, error);
    free(changes);
    return valid;
}

static int report(const request *pending)
{
    if (pending->result == RESULT_OK || pending->result == RESULT_SUPERSEDED) {
        printf("%s: %s\n", pending->property, pending->answer ? pending->answer : result_name(pending->result));
        return EXIT_DONE;
    }
    log_error("%s: %s (%s)", pending->property, pending->answer ? pending->answer : "failed",
              result_name(pending->result));
    bool mistyped = pending->result == RESULT_INVALID_VALUE || pending->result == RESULT_UNKNOWN_PROPERTY ||
                    pending->result == RESULT_READ_ONLY;
    return mistyped ? EXIT_USAGE : EXIT_FAILED;
}

static int write_and_report(const config *settings, request_list *requests)
{
    direct_write(settings->catalog, settings->links, requests);
    int worst = EXIT_DONE;
    for (const request *pending = requests->first; pending; pending = pending->next) {
        int status = report(pending);
        worst = status > worst ? status : worst;
    }
    return worst;
}

int command_set(int argc, char **argv)
{
    config_flags flags = {0};
    const cli_syntax syntax = {
        .usage = "set LINK PROPERTY=VALUE...",
        .summary =
            "Writes to a display, reads it back, and prints what it confirmed. Power-on goes first and power-off\n"
            "last. An action needs no value. With --dialect, nothing is sent if any value is wrong.",
        .more = "Examples:\n"
                "  sicp2mqtt set 192.0.2.10 power=on source=hdmi2 volume=20\n"
                "  sicp2mqtt set 192.0.2.10 --mac 02:00:00:aa:bb:01 power=on\n"
                "  sicp2mqtt set /dev/ttyUSB0 --id 2 power=toggle\n"
                "  sicp2mqtt set /dev/ttyUSB0 auto_adjust\n",
        .flags = &flags,
        .shared = CLI_LINK | CLI_VERBOSE,
    };
    cli_operands operands;
    int status;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count < 2)
        return cli_usage_error("set", "set needs a link and a value, as in: sicp2mqtt set 192.0.2.10 power=on");
    config *settings = target_load(&flags, operands.items);
    if (!settings)
        return EXIT_USAGE;

    request_list requests = {0};
    sicp_error error;
    bool valid = true;
    for (size_t i = 1; valid && i < operands.count; i++)
        valid = add_request(&requests, operands.items[i], &error);
    if (valid && check_requests(settings, &requests, &error))
        status = write_and_report(settings, &requests);
    else
        status = cli_usage_error("set", "%s", error.message);

    while (requests.first)
        request_free(request_list_take(&requests, NULL));
    config_free(settings);
    return status;
}
