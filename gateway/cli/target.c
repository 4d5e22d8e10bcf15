#include "gateway/cli/target.h"

#include "gateway/cli/arguments.h"

#include <stdlib.h>

config *target_load(config_flags *flags, char **link)
{
    flags->flags_only = true;
    config *settings = cli_load_config(flags, &(cli_operands){link, 1});
    /* What the gateway would log as it happens, a command says once, as its outcome. */
    if (!flags->verbose)
        log_set_level(LOG_LEVEL_ERROR);
    return settings;
}

static const char *closest_property(const sicp_catalog *catalog, const char *typed)
{
    const char **names = sicp_alloc(sicp_catalog_count(catalog) * SICP_FIELDS_MAX, sizeof *names);
    size_t count = 0;
    for (size_t d = 0; d < sicp_catalog_count(catalog); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(catalog, d);
        for (int f = 0; f < dialect->field_count; f++)
            names[count++] = dialect->fields[f].property;
    }
    const char *closest = sicp_closest_name(typed, names, count);
    free(names);
    return closest;
}

bool target_check_property(const config *settings, const char *property, const sicp_field **field, sicp_error *error)
{
    const sicp_dialect *dialect = settings->displays->dialect;
    *field = dialect ? sicp_dialect_require_field(dialect, property, error) : NULL;
    if (dialect || sicp_catalog_knows(settings->catalog, property))
        return !dialect || *field;
    const char *closest = closest_property(settings->catalog, property);
    if (closest)
        return sicp_fail(error, "unknown property \"%s\"; did you mean \"%s\"?", property, closest);
    return sicp_fail(error, "unknown property \"%.64s\"; \"sicp2mqtt get LINK\" lists those of a display", property);
}
