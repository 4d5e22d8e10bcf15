#include "simulator/control.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

const char sim_control_help[] =
    "  set PROPERTY=VALUE    change a value, as the remote control would\n"
    "  start                 start with a warm-up, as by the remote control or after a power cut\n"
    "  state                 print values and counts, as a line of JSON for each display\n"
    "  fault FAULT           switch a fault on\n"
    "  clear [NAME]          switch one kind of fault off, or all\n"
    "  refuse HEX,...        refuse the requests that start with these bytes, as in 2F,A2 01\n"
    "  no-answer HEX,...     do not hear them\n"
    "  ignore HEX,...        acknowledge these sets, and do not act\n"
    "  obey HEX,...          undo the last three\n"
    "  report GET=HEX        answer a get with these data bytes, as in AD=FD 02\n"
    "  no-brightness-on SOURCE,...\n"
    "                        refuse brightness while one of these is the source\n"
    "  slow-source SOURCE,...=TIME\n"
    "                        take this long to change to one of these\n"
    "  hang-up               close the TCP connections\n"
    "  unplug, plug          close the port or remove the pty, and bring it back\n";

/* A line as it applies to one display. Lines that concern the whole port are run once, with its first display. */
typedef struct {
    sim_port *port;
    sim_display *display;
    const sim_byte_set *ids; /* NULL unless the line names some */
    char *argument;          /* a copy, which may be cut up */
    sim_treatment treatment;
    int64_t now_ms;
    sicp_text *output;
    sicp_error *error;
} order;

static bool set_value(order *given)
{
    const char *property = sicp_trim(strsep(&given->argument, "="));
    if (!given->argument)
        return sicp_fail(given->error, "write PROPERTY=VALUE, not \"%.64s\"", property);
    return sim_display_set(given->display, property, given->argument, given->error);
}

/* The text is printable, so only these two need an escape. */
static void add_json_string(sicp_text *json, const char *text)
{
    sicp_text_add(json, "\"");
    for (; *text; text++)
        sicp_text_add(json, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    sicp_text_add(json, "\"");
}

static void add_values(sicp_text *json, const sim_display *display)
{
    const char *separator = "";
    for (int i = 0; i < display->dialect->field_count; i++) {
        const sicp_field *field = &display->dialect->fields[i];
        char text[SICP_VALUE_TEXT_MAX];
        if (sicp_field_is_derived(field) || field->type == SICP_TYPE_ACTION)
            continue;
        sicp_text_add(json, "%s\"%s\":", separator, field->property);
        if (!sim_display_get(display, field->property, text))
            sicp_text_add(json, "null");
        else if (sicp_value_text_is_json(field->type, text))
            sicp_text_add(json, "%s", text);
        else
            add_json_string(json, text);
        separator = ",";
    }
}

static bool print_state(order *given)
{
    const sim_display *display = given->display;
    sicp_text writes = {0};
    for (int i = 0; i < display->dialect->field_count; i++) {
        if (display->writes[i])
            sicp_text_add(&writes, "%s\"%s\":%u", writes.length ? "," : "", display->dialect->fields[i].property,
                          display->writes[i]);
    }
    sicp_text_add(given->output, "{\"link\":");
    add_json_string(given->output, given->port->chain.name);
    sicp_text_add(given->output, ",\"id\":%u,\"open\":%s,\"connections\":%u,\"values\":{", display->id,
                  given->port->open ? "true" : "false", given->port->accepted);
    add_values(given->output, display);
    sicp_text_add(given->output, "},\"writes\":{%s}}\n", sicp_text_get(&writes));
    sicp_text_free(&writes);
    return true;
}

static bool add_fault(order *given)
{
    sim_fault fault;
    if (!sim_fault_parse(given->argument, &fault, given->error))
        return false;
    if (given->ids)
        fault.ids = *given->ids;
    return sim_faults_add(&given->port->chain.faults, &fault) ||
           sicp_fail(given->error, "more than %d faults at once", SIM_FAULTS_MAX);
}

static bool clear_faults(order *given)
{
    sim_fault fault;
    if (given->ids || strpbrk(given->argument, ":="))
        return sicp_fail(given->error, "clear takes a fault's name alone, and clears it for all ids");
    if (!*given->argument)
        given->port->chain.faults.count = 0;
    else if (sim_fault_parse(given->argument, &fault, given->error))
        sim_faults_clear(&given->port->chain.faults, fault.kind);
    else
        return false;
    return true;
}

static bool add_quirk(order *given, const char *request, sim_quirk *quirk)
{
    uint8_t bytes[SICP_DATA_MAX + 1];
    size_t length = 0;
    if (!sicp_parse_hex(request, bytes, sizeof bytes, &length) || length == 0)
        return sicp_fail(given->error, "a request is an opcode and its data in hex, as in 2F or A2 01, not \"%.64s\"",
                         request);
    quirk->request = (sicp_frame){.opcode = bytes[0], .data.length = (uint8_t)(length - 1)};
    memcpy(quirk->request.data.bytes, bytes + 1, length - 1);
    return sim_display_add_quirk(given->display, quirk) ||
           sicp_fail(given->error, "more than %d requests with a treatment of their own", SIM_QUIRKS_MAX);
}

static bool treat_requests(order *given)
{
    bool added = true;
    while (added && given->argument)
        added = add_quirk(given, strsep(&given->argument, ","), &(sim_quirk){.treatment = given->treatment});
    return added;
}

static bool set_report(order *given)
{
    sim_quirk quirk = {.treatment = SIM_REPORT};
    const char *request = strsep(&given->argument, "=");
    size_t length = 0;
    if (!given->argument || !sicp_parse_hex(given->argument, quirk.report.bytes, SICP_DATA_MAX, &length))
        return sicp_fail(given->error, "write a get and up to %d data bytes in hex, as in AD=FD 02", SICP_DATA_MAX);
    quirk.report.length = (uint8_t)length;
    return add_quirk(given, request, &quirk);
}

static bool refuse_brightness(order *given)
{
    const sicp_field *source = sicp_dialect_require_field(given->display->dialect, "source", given->error);
    if (!source)
        return false;
    memset(given->display->no_brightness_on, 0, sizeof given->display->no_brightness_on);
    while (given->argument && *given->argument) {
        int index = sicp_option_parse(source, NULL, sicp_trim(strsep(&given->argument, ",")), given->error);
        if (index < 0)
            return false;
        given->display->no_brightness_on[index] = true;
    }
    return true;
}

static bool slow_sources_down(order *given)
{
    const sicp_field *source = sicp_dialect_require_field(given->display->dialect, "source", given->error);
    char *names = strsep(&given->argument, "=");
    int64_t switch_ms = 0;
    if (!source)
        return false;
    if (!given->argument || !sicp_parse_duration(sicp_trim(given->argument), &switch_ms) || switch_ms < 0 ||
        switch_ms > INT_MAX)
        return sicp_fail(given->error, "write sources and a time, as in Browser,Media Player=12s");
    while (names) {
        int index = sicp_option_parse(source, NULL, sicp_trim(strsep(&names, ",")), given->error);
        if (index < 0)
            return false;
        given->display->switch_ms[index] = (int)switch_ms;
    }
    return true;
}

static bool start(order *given)
{
    sim_display_start(given->display, given->now_ms);
    return true;
}

static bool hang_up(order *given)
{
    sim_port_hang_up(given->port);
    return true;
}

static bool unplug(order *given)
{
    given->port->unplugged = true;
    return true;
}

static bool plug(order *given)
{
    given->port->unplugged = false;
    return true;
}

typedef struct {
    const char *word;
    bool (*run)(order *given);
    bool whole_port;
    sim_treatment treatment;
} verb;

static const verb verbs[] = {
    {"set", set_value, false, SIM_OBEY},
    {"start", start, false, SIM_OBEY},
    {"state", print_state, false, SIM_OBEY},
    {"fault", add_fault, true, SIM_OBEY},
    {"clear", clear_faults, true, SIM_OBEY},
    {"refuse", treat_requests, false, SIM_REFUSE},
    {"no-answer", treat_requests, false, SIM_NO_ANSWER},
    {"ignore", treat_requests, false, SIM_IGNORE},
    {"obey", treat_requests, false, SIM_OBEY},
    {"report", set_report, false, SIM_REPORT},
    {"no-brightness-on", refuse_brightness, false, SIM_OBEY},
    {"slow-source", slow_sources_down, false, SIM_OBEY},
    {"hang-up", hang_up, true, SIM_OBEY},
    {"unplug", unplug, true, SIM_OBEY},
    {"plug", plug, true, SIM_OBEY},
};

static const verb *find_verb(const char *word, sicp_error *error)
{
    for (size_t i = 0; i < SICP_COUNT(verbs); i++) {
        if (sicp_same_name(word, verbs[i].word))
            return &verbs[i];
    }
    sicp_text words = {0};
    for (size_t i = 0; i < SICP_COUNT(verbs); i++)
        sicp_text_join(&words, ", ", verbs[i].word);
    sicp_fail(error, "unknown word \"%.64s\"; use one of: %s", word, sicp_text_get(&words));
    sicp_text_free(&words);
    return NULL;
}

static char *next_word(char **rest)
{
    char *word = *rest;
    char *end = word + strcspn(word, " \t");
    *rest = end + strspn(end, " \t");
    *end = '\0';
    return word;
}

/* Adds the number of displays that the line applied to. */
static bool run_on_port(const verb *what, order given, const char *argument, size_t *reached)
{
    for (size_t i = 0; i < given.port->chain.display_count; i++) {
        given.display = &given.port->chain.displays[i];
        if (given.ids && !sim_byte_set_has(given.ids, given.display->id))
            continue;
        char *copy = sicp_copy(argument);
        given.argument = copy;
        bool done = what->run(&given);
        free(copy);
        ++*reached;
        if (!done || what->whole_port)
            return done;
    }
    return true;
}

static bool run_line(sim_port *ports, size_t port_count, char *rest, int64_t now_ms, sicp_text *output,
                     sicp_error *error)
{
    order given = {.now_ms = now_ms, .output = output, .error = error};
    const char *link = strncmp(rest, "link=", strlen("link=")) == 0 ? next_word(&rest) + strlen("link=") : NULL;
    sim_byte_set ids;
    if (strncmp(rest, "id=", strlen("id=")) == 0) {
        if (!sim_ids_parse(next_word(&rest) + strlen("id="), &ids, error))
            return false;
        given.ids = &ids;
    }
    const verb *what = find_verb(next_word(&rest), error);
    if (!what)
        return false;

    if (ports->chain.recording && !what->whole_port)
        return sicp_fail(error, "\"%s\" does not work on a replay, which answers from its file alone", what->word);

    size_t reached = 0;
    given.treatment = what->treatment;
    for (given.port = ports; given.port < ports + port_count; given.port++) {
        if ((!link || strcmp(link, given.port->chain.name) == 0) && !run_on_port(what, given, rest, &reached))
            return false;
    }
    return reached || sicp_fail(error, "no display has that link and id");
}

bool sim_control(sim_port *ports, size_t port_count, const char *line, int64_t now_ms, sicp_text *output,
                 sicp_error *error)
{
    char *copy = sicp_copy(line);
    char *words = sicp_trim(copy);
    bool done = !*words || run_line(ports, port_count, words, now_ms, output, error);
    free(copy);
    return done;
}
