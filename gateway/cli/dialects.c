/* sicp2mqtt dialects: lists the display families, prints one's file, or checks a user's. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/config/files.h"
#include "gateway/json/describe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cJSON *describe_properties(const sicp_dialect *dialect)
{
    /* A display that has answered everything in full is offered all that its dialect has. */
    sicp_state state = {.dialect = dialect, .worked = sicp_commands_all()};
    for (int i = 0; i < dialect->command_count; i++)
        state.blocks[i].length = SICP_DATA_MAX;
    sicp_exposure exposure = sicp_exposure_new(&state, NULL);
    cJSON *properties = describe_exposure(&exposure);
    sicp_exposure_free(&exposure);
    return properties;
}

static cJSON *describe_dialect(const sicp_dialect *dialect)
{
    cJSON *json = sicp_require(cJSON_CreateObject());
    cJSON_AddStringToObject(json, "name", dialect->name);
    cJSON_AddStringToObject(json, "description", dialect->description);
    cJSON_AddStringToObject(json, "maker", dialect->maker);
    cJSON_AddStringToObject(json, "basis", dialect->basis);
    cJSON *framings = cJSON_AddArrayToObject(json, "framings");
    for (size_t i = 0; i < dialect->framing_count; i++)
        cJSON_AddItemToArray(framings, cJSON_CreateString(dialect->framings[i]->name));
    cJSON_AddItemToObject(json, "properties", describe_properties(dialect));
    return json;
}

static cJSON *describe_catalog(const sicp_catalog *catalog)
{
    cJSON *all = sicp_require(cJSON_CreateArray());
    for (size_t i = 0; i < sicp_catalog_count(catalog); i++)
        cJSON_AddItemToArray(all, describe_dialect(sicp_catalog_at(catalog, i)));
    return all;
}

static void print_json(cJSON *json)
{
    char *text = sicp_require(cJSON_Print(json));
    puts(text);
    free(text);
    cJSON_Delete(json);
}

static void print_list(const sicp_catalog *catalog)
{
    size_t width = 0;
    for (size_t i = 0; i < sicp_catalog_count(catalog); i++) {
        size_t length = strlen(sicp_catalog_at(catalog, i)->name);
        width = length > width ? length : width;
    }
    for (size_t i = 0; i < sicp_catalog_count(catalog); i++) {
        const sicp_dialect *dialect = sicp_catalog_at(catalog, i);
        printf("%-*s  %s\n", (int)width, dialect->name, dialect->description);
    }
}

static void print_verdict(const sicp_dialect *dialect)
{
    sicp_text properties = {0};
    for (int i = 0; i < dialect->field_count; i++)
        sicp_text_join(&properties, ", ", dialect->fields[i].property);
    printf("%s is valid.\nProperties: %s\n", dialect->name, sicp_text_get(&properties));
    if (dialect->rule_count == 0)
        puts("It has no \"match\" rule, so it is used only where it is named.");
    sicp_text_free(&properties);
}

int command_dialects(int argc, char **argv)
{
    bool as_json = false;
    const cli_syntax syntax = {
        .usage = "dialects [NAME|FILE]",
        .summary =
            "Lists the built-in display families. With a NAME, prints that dialect's file, to start your own from.\n"
            "With a FILE, checks it: a mistake gets its line and cause, and the exit status 2.",
        .more = "Examples:\n"
                "  sicp2mqtt dialects\n"
                "  sicp2mqtt dialects generic > my-panel.yaml\n"
                "  sicp2mqtt dialects my-panel.yaml\n",
        .options =
            &(cli_option){"json", .help = "give each property's type, range or options, and access", .flag = &as_json},
        .option_count = 1,
    };
    cli_operands operands;
    int status;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count > 1)
        return cli_usage_error("dialects", "dialects takes one name or file");

    sicp_catalog *catalog = sicp_catalog_new();
    const sicp_dialect *dialect = NULL;
    sicp_error error;
    if (!config_choose_dialect(catalog, operands.count ? operands.items[0] : NULL, &dialect, &error)) {
        log_error("%s", error.message);
        status = EXIT_USAGE;
    } else if (as_json) {
        print_json(dialect ? describe_dialect(dialect) : describe_catalog(catalog));
    } else if (!dialect) {
        print_list(catalog);
    } else if (dialect->built_in) {
        fwrite(dialect->file_text, 1, dialect->file_length, stdout);
    } else {
        print_verdict(dialect);
    }
    sicp_catalog_free(catalog);
    return status;
}
