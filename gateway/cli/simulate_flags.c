#include "gateway/cli/simulate_flags.h"

#include "gateway/base/log.h"
#include "gateway/config/files.h"
#include "gateway/link/address.h"
#include "gateway/link/wake.h"

#include <limits.h>

enum {
    TIME_MAX_MS = 3600 * 1000,
    DISPLAYS_MAX = 10000,
};

/* These leave `value` alone if the flag was not given. */
static bool read_number(const char *flag, const char *text, long low, long high, long *value, sicp_error *error)
{
    return !text || sicp_parse_int(text, low, high, value) ||
           sicp_fail(error, "%s must be a whole number from %ld to %ld, not \"%.64s\"", flag, low, high, text);
}

static bool read_time(const char *flag, const char *text, int *value_ms, sicp_error *error)
{
    int64_t time_ms = *value_ms;
    if (text && (!sicp_parse_duration(text, &time_ms) || time_ms < 0 || time_ms > TIME_MAX_MS))
        return sicp_fail(error, "%s must be a time of up to an hour, such as 5s or 500ms, not \"%.64s\"", flag, text);
    *value_ms = (int)time_ms;
    return true;
}

static bool read_word(const char *flag, const char *text, const char *const *words, int *value, sicp_error *error)
{
    sicp_text all = {0};
    bool found = !text;
    for (int i = 0; !found && words[i]; i++) {
        sicp_text_join(&all, ", ", words[i]);
        found = sicp_same_name(text, words[i]);
        if (found)
            *value = i;
    }
    if (!found)
        sicp_fail(error, "%s cannot be \"%.64s\"; use one of: %s", flag, text, sicp_text_get(&all));
    sicp_text_free(&all);
    return found;
}

static bool read_displays(const simulate_flags *flags, sicp_catalog *catalog, sim_settings *settings, sicp_error *error)
{
    if (!config_choose_dialect(catalog, flags->dialect, &settings->dialect, error))
        return false;
    if (!settings->dialect)
        return sicp_fail(error, "--dialect must name the family to simulate; \"sicp2mqtt dialects\" lists them");

    const char *framings[SICP_FRAMING_COUNT + 1] = {0};
    for (size_t i = 0; i < settings->dialect->framing_count; i++)
        framings[i] = settings->dialect->framings[i]->name;
    int framing = 0;
    if (!read_word("--framing of this dialect", flags->framing, framings, &framing, error))
        return false;
    settings->framing = settings->dialect->framings[framing];
    return sim_ids_parse(flags->ids ? flags->ids : "1", &settings->ids, error);
}

static bool read_replay(const simulate_flags *flags, const sicp_catalog *catalog, sicp_arena *arena,
                        sim_settings *settings, sicp_error *error)
{
    if (flags->dialect || flags->framing || flags->ids || flags->mac || flags->wake_listen || flags->warm_up ||
        flags->cool_down || flags->busy || flags->standby)
        return sicp_fail(error, "--replay answers from its file alone, so it goes only with --listen, --pty, --count, "
                                "--baud, --fault, --seed and --do");
    size_t length = 0;
    const char *bytes = config_read_file(arena, flags->replay, &length, error);
    settings->recording = bytes ? sim_recording_read(arena, flags->replay, bytes, length, error) : NULL;
    if (!settings->recording)
        return false;
    settings->dialect = sicp_catalog_generic(catalog);
    settings->framing = settings->recording->framing;
    sim_byte_set_add(&settings->ids, settings->recording->id);
    return true;
}

static bool read_seed(const simulate_flags *flags, sim_settings *settings, sicp_error *error)
{
    long seed = 1;
    bool valid = read_number("--seed", flags->seed, 0, INT_MAX, &seed, error);
    settings->seed = (uint64_t)seed;
    return valid;
}

static bool read_link(const simulate_flags *flags, sicp_arena *arena, sim_settings *settings, sicp_error *error)
{
    long count = 1;
    if (!flags->listen == !flags->pty)
        return sicp_fail(error, "give either --listen HOST:PORT or --pty PATH");
    if (flags->pty && (flags->count || !sicp_is_printable(flags->pty)))
        return sicp_fail(error, flags->count ? "--count goes with --listen" : "--pty must be a path in plain UTF-8");
    if (!read_number("--count", flags->count, 1, SIM_PORTS_MAX, &count, error) ||
        (flags->baud && !link_baud_parse(flags->baud, &settings->baud, error)) ||
        (flags->listen && !host_and_port_parse(arena, flags->listen, &settings->host, &settings->port, error)))
        return false;
    settings->pty = flags->pty;
    settings->port_count = (size_t)count;
    return sim_byte_set_count(&settings->ids) * settings->port_count <= DISPLAYS_MAX ||
           sicp_fail(error, "--count and --id make more than %d displays", DISPLAYS_MAX);
}

static bool read_habits(const simulate_flags *flags, sim_habits *habits, sicp_error *error)
{
    static const char *const busy_words[] = {[SIM_BUSY_LAGS] = "lags",       [SIM_BUSY_LEADS] = "leads",
                                             [SIM_BUSY_REFUSES] = "refuses", [SIM_BUSY_SILENT] = "silent",
                                             [SIM_BUSY_CLOSED] = "closed",   [SIM_BUSY_PARTIAL] = "partial",
                                             [SIM_BUSY_IGNORES] = "ignores", NULL};
    static const char *const standby_words[] = {[SIM_STANDBY_ANSWERS] = "answers",
                                                [SIM_STANDBY_POWER_ON] = "power-on",
                                                [SIM_STANDBY_SILENT] = "silent",
                                                [SIM_STANDBY_CLOSED] = "closed",
                                                NULL};
    int busy = SIM_BUSY_LAGS;
    int standby = SIM_STANDBY_ANSWERS;
    long packets = 1;
    bool valid = read_time("--warm-up", flags->warm_up, &habits->warm_up_ms, error) &&
                 read_time("--cool-down", flags->cool_down, &habits->cool_down_ms, error) &&
                 read_time("--wake-time", flags->wake_time, &habits->wake_ms, error) &&
                 read_word("--busy", flags->busy, busy_words, &busy, error) &&
                 read_word("--standby", flags->standby, standby_words, &standby, error) &&
                 read_number("--wake-packets", flags->wake_packets, 1, INT_MAX, &packets, error);
    habits->busy = (sim_busy)busy;
    habits->standby = (sim_standby)standby;
    habits->wake_packets_lost = (int)packets - 1;
    habits->wake_powers_on = flags->wake_powers_on;
    return valid;
}

static bool read_wake(const simulate_flags *flags, sicp_arena *arena, sim_settings *settings, sicp_error *error)
{
    if (!mac_parse(flags->mac ? flags->mac : "02:00:00:00:00:01", settings->mac))
        return sicp_fail(error, "--mac must be an address such as 02:00:00:00:00:01, not \"%.64s\"", flags->mac);
    if (!flags->wake_listen && (flags->wake_packets || flags->wake_time || flags->wake_powers_on))
        return sicp_fail(error, "the other --wake flags need --wake-listen HOST:PORT");
    return !flags->wake_listen ||
           host_and_port_parse(arena, flags->wake_listen, &settings->wake_host, &settings->wake_port, error);
}

static void log_frame(const char *line)
{
    log_debug("%s", line);
}

bool simulate_flags_read(const simulate_flags *flags, sicp_catalog *catalog, sicp_arena *arena, sim_settings *settings,
                         sicp_error *error)
{
    *settings = (sim_settings){.port = LINK_DEFAULT_PORT,
                               .wake_port = WAKE_DEFAULT_PORT,
                               .log = log_wants(LOG_LEVEL_DEBUG) ? log_frame : NULL};
    return (flags->replay ? read_replay(flags, catalog, arena, settings, error)
                          : read_displays(flags, catalog, settings, error)) &&
           read_seed(flags, settings, error) && read_link(flags, arena, settings, error) &&
           read_habits(flags, &settings->habits, error) && read_wake(flags, arena, settings, error);
}
