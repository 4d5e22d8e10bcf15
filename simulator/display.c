#include "simulator/display.h"

#include <stdio.h>
#include <string.h>

static sicp_value value_of(const sim_display *display, const sicp_field *field)
{
    return field ? sicp_block_get(&display->blocks[field->command], field) : (sicp_value){0};
}

static bool is_on(const sim_display *display)
{
    sicp_value power = value_of(display, display->dialect->power);
    return power.known && power.number;
}

static void fall_asleep_when_off(sim_display *display)
{
    display->wake_packets_seen = 0;
    display->awake_from_ms = INT64_MAX;
}

static void switch_power(sim_display *display, bool on, int64_t now_ms)
{
    const sicp_field *power = display->dialect->power;
    if (on == is_on(display))
        return;
    sicp_block_put(&display->blocks[power->command], power, &(sicp_value){.known = true, .number = on});
    display->busy_until_ms = now_ms + (on ? display->habits.warm_up_ms : display->habits.cool_down_ms);
    fall_asleep_when_off(display);
}

static sicp_value first_value(const sicp_dialect *dialect, const sicp_field *field)
{
    /* Disabled, and without times (24:60). */
    static const uint8_t blank_schedule[SICP_SCHEDULE_SIZE] = {0, 24, 60, 24, 60};
    sicp_value value = {.known = true};
    sicp_error error;
    if (field->type == SICP_TYPE_NUMBER)
        value.number = field->low + (field->high - field->low) / field->step / 2 * field->step;
    if (field->form == SICP_FORM_MAC)
        snprintf(value.text, sizeof value.text, "02:00:00:00:00:01");
    else if (field->type == SICP_TYPE_TEXT)
        snprintf(value.text, sizeof value.text, "simulated");
    if (field->type == SICP_TYPE_SCHEDULE) {
        memcpy(value.schedule, blank_schedule, sizeof blank_schedule);
        memset(value.given, 0xFF, sizeof value.given);
    }
    if (field == dialect->power)
        value.number = 1;

    sicp_value example;
    if (field->type != SICP_TYPE_SCHEDULE && field->example &&
        sicp_value_parse(field, NULL, field->example, &example, &error))
        return example;
    return value;
}

void sim_display_init(sim_display *display, const sicp_dialect *dialect, const sicp_framing *framing, uint8_t id)
{
    *display = (sim_display){
        .dialect = dialect, .framing = framing ? framing : dialect->framings[0], .id = id, .busy_until_ms = INT64_MIN};
    fall_asleep_when_off(display);
    for (int i = 0; i < dialect->command_count; i++)
        display->blocks[i] = dialect->commands[i].report;

    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        if (sicp_field_is_derived(field) || field->type == SICP_TYPE_ACTION)
            continue;
        sicp_value value = first_value(dialect, field);
        sicp_block_put(&display->blocks[field->command], field, &value);
        sicp_error error;
        if (field->type == SICP_TYPE_SCHEDULE && field->example)
            sim_display_set(display, field->property, field->example, &error);
    }
}

static int find_get(const sicp_dialect *dialect, const sicp_frame *request)
{
    for (int i = 0; i < dialect->command_count; i++) {
        const sicp_command *command = &dialect->commands[i];
        if (command->has_get && command->get.opcode == request->opcode &&
            sicp_data_equal(&command->get.data, &request->data))
            return i;
    }
    return -1;
}

/* A request, as far as the dialect understands it. */
typedef struct {
    int command; /* -1 for none */
    bool is_get;
    sicp_set_verdict verdict;
    sicp_change changes[SICP_FIELDS_MAX];
    size_t change_count;
} reading;

static void read_request(const sicp_dialect *dialect, const sicp_frame *request, reading *read)
{
    read->command = find_get(dialect, request);
    read->is_get = read->command >= 0;
    read->verdict = SICP_SET_OTHER_COMMAND;
    read->change_count = 0;
    for (int i = 0; read->command < 0 && i < dialect->command_count; i++) {
        read->verdict = sicp_set_decode(dialect, i, request, read->changes, &read->change_count);
        if (read->verdict != SICP_SET_OTHER_COMMAND)
            read->command = i;
    }
}

static sicp_status refusal_of_unknown(const sim_display *display, uint8_t opcode)
{
    for (int i = 0; i < display->dialect->command_count; i++) {
        const sicp_command *command = &display->dialect->commands[i];
        if ((command->has_get && command->get.opcode == opcode) || (command->has_set && command->set.opcode == opcode))
            return SICP_STATUS_MALFORMED;
    }
    /* An unknown opcode is "cancelled" in the manuals with a header byte, and "not understood" in the others. */
    return display->framing->has_header ? SICP_STATUS_CANCELLED : SICP_STATUS_MALFORMED;
}

/* An action named …_up or …_down moves the number that its command changes, and stops at the end of the range. */
static void run_action(sim_display *display, const sicp_field *action)
{
    const char *changes = display->dialect->commands[action->command].changes;
    const sicp_field *target = changes ? sicp_dialect_field(display->dialect, changes) : NULL;
    const char *direction = strrchr(action->property, '_');
    sicp_value level = value_of(display, target);
    if (!target || target->type != SICP_TYPE_NUMBER || !level.known || !direction)
        return;
    if (strcmp(direction, "_up") == 0 && level.number < target->high)
        level.number += target->step;
    if (strcmp(direction, "_down") == 0 && level.number > target->low)
        level.number -= target->step;
    sicp_block_put(&display->blocks[target->command], target, &level);
}

/* A display takes back a value that it reported itself, even one outside its manual's range. */
static bool is_unchanged(const sicp_data *block, const sicp_field *field, const sicp_frame *set)
{
    return field->type != SICP_TYPE_ACTION && field->set_size == field->report_size && sicp_block_has(block, field) &&
           memcmp(block->bytes + field->report_at, set->data.bytes + field->set_at, field->set_size) == 0;
}

static sicp_status judge_set(const sicp_data *block, const reading *read, const sicp_frame *set)
{
    static const sicp_status statuses[] = {[SICP_SET_MALFORMED] = SICP_STATUS_MALFORMED,
                                           [SICP_SET_TOO_HIGH] = SICP_STATUS_TOO_HIGH,
                                           [SICP_SET_TOO_LOW] = SICP_STATUS_TOO_LOW,
                                           [SICP_SET_VALID] = SICP_STATUS_DONE};
    bool excused = false;
    for (size_t i = 0; i < read->change_count; i++) {
        if (read->changes[i].value.known)
            continue;
        if (!is_unchanged(block, read->changes[i].field, set))
            return statuses[read->verdict];
        excused = true;
    }
    return excused ? SICP_STATUS_DONE : statuses[read->verdict];
}

static sicp_status carry_out(sim_display *display, const reading *read, const sicp_frame *set, int64_t now_ms)
{
    const sicp_dialect *dialect = display->dialect;
    sicp_data block = display->blocks[read->command];
    sicp_status status = judge_set(&block, read, set);
    if (status != SICP_STATUS_DONE)
        return status;

    for (const sicp_change *change = read->changes; change < read->changes + read->change_count; change++) {
        if (change->value.known && change->field->type != SICP_TYPE_ACTION && change->field != dialect->power)
            sicp_block_put(&block, change->field, &change->value);
    }
    sicp_error error;
    if (!sicp_block_check(dialect, read->command, &block, &error))
        return SICP_STATUS_MALFORMED;
    display->blocks[read->command] = block;

    for (const sicp_change *change = read->changes; change < read->changes + read->change_count; change++) {
        display->writes[change->field - dialect->fields]++;
        if (change->field == dialect->power)
            switch_power(display, change->value.number, now_ms);
        if (change->field->type == SICP_TYPE_ACTION)
            run_action(display, change->field);
    }
    return SICP_STATUS_DONE;
}

static bool listens(const sim_display *display, const reading *read, int64_t now_ms)
{
    if (now_ms < display->busy_until_ms)
        return display->habits.busy != SIM_BUSY_SILENT && !sim_display_is_asleep(display, now_ms);
    if (!is_on(display) && display->habits.standby == SIM_STANDBY_POWER_ON)
        return read->change_count && read->changes[0].field == display->dialect->power &&
               read->changes[0].value.number == 1;
    return !sim_display_is_asleep(display, now_ms);
}

static bool allows_now(const sim_display *display, int command, int64_t now_ms)
{
    bool busy = now_ms < display->busy_until_ms;
    if (command == display->dialect->power->command)
        return !busy || display->habits.busy != SIM_BUSY_REFUSES;
    if (busy || !is_on(display))
        return false;
    const sicp_field *brightness = sicp_dialect_field(display->dialect, "brightness");
    if (!brightness || brightness->command != command)
        return true;
    const sicp_field *source = sicp_dialect_field(display->dialect, "source");
    sicp_value shown = value_of(display, source);
    return !shown.known || source->type != SICP_TYPE_CHOICE || !display->no_brightness_on[shown.number];
}

static sicp_data report_of(const sim_display *display, int command, int64_t now_ms)
{
    const sicp_field *power = display->dialect->power;
    sicp_data report = display->blocks[command];
    if (command == power->command && now_ms < display->busy_until_ms && display->habits.busy == SIM_BUSY_LAGS)
        sicp_block_put(&report, power, &(sicp_value){.known = true, .number = !is_on(display)});
    return report;
}

static bool respond(sim_display *display, const sicp_frame *request, const sim_quirk *quirk, int64_t now_ms,
                    sicp_frame *reply)
{
    bool broadcast = request->id == SICP_BROADCAST_ID;
    if (quirk->treatment == SIM_NO_ANSWER || (broadcast ? !display->dialect->broadcast : request->id != display->id))
        return false;
    reading read;
    read_request(display->dialect, request, &read);
    if (!listens(display, &read, now_ms))
        return false;

    sicp_status status = SICP_STATUS_DONE;
    *reply = (sicp_frame){.id = display->id, .opcode = request->opcode, .data = quirk->report};
    if (quirk->treatment == SIM_REFUSE || !allows_now(display, read.command, now_ms)) {
        status = SICP_STATUS_CANCELLED;
    } else if (read.is_get || quirk->treatment == SIM_REPORT) {
        if (read.is_get)
            reply->data = report_of(display, read.command, now_ms);
        return !broadcast;
    } else if (read.command < 0) {
        status = refusal_of_unknown(display, request->opcode);
    } else if (quirk->treatment != SIM_IGNORE) {
        status = carry_out(display, &read, request, now_ms);
    }
    *reply = sicp_status_frame(display->framing, display->id, status);
    return !broadcast;
}

bool sim_display_treat(sim_display *display, const sicp_frame *request, sim_treatment treatment, int64_t now_ms,
                       sicp_frame *reply)
{
    return respond(display, request, &(sim_quirk){.treatment = treatment}, now_ms, reply);
}

bool sim_display_answer(sim_display *display, const sicp_frame *request, int64_t now_ms, sicp_frame *reply)
{
    for (size_t i = display->quirk_count; i-- > 0;) {
        const sicp_frame *start = &display->quirks[i].request;
        if (start->opcode == request->opcode && start->data.length <= request->data.length &&
            memcmp(start->data.bytes, request->data.bytes, start->data.length) == 0)
            return respond(display, request, &display->quirks[i], now_ms, reply);
    }
    return sim_display_treat(display, request, SIM_OBEY, now_ms, reply);
}

bool sim_display_add_quirk(sim_display *display, const sim_quirk *quirk)
{
    sim_quirk added = *quirk;
    int command = find_get(display->dialect, &quirk->request);
    if (quirk->treatment == SIM_REPORT && command >= 0) {
        display->blocks[command] = quirk->report;
        added.treatment = SIM_OBEY;
    }
    size_t at = 0;
    while (at < display->quirk_count && !sicp_frame_equal(&display->quirks[at].request, &quirk->request))
        at++;
    if (at == SIM_QUIRKS_MAX)
        return false;
    display->quirks[at] = added;
    display->quirk_count += at == display->quirk_count;
    return true;
}

bool sim_display_set(sim_display *display, const char *property, const char *text, sicp_error *error)
{
    const sicp_field *field = sicp_dialect_require_field(display->dialect, property, error);
    sicp_value value;
    if (!field || !sicp_value_parse(field, NULL, text, &value, error))
        return false;
    if (sicp_field_is_derived(field) || field->type == SICP_TYPE_ACTION)
        return sicp_fail(error, "%s is no value that this display holds", field->property);
    if (value.toggle)
        value.number = !value_of(display, field).number;
    sicp_block_put(&display->blocks[field->command], field, &value);
    if (field == display->dialect->power) {
        display->busy_until_ms = INT64_MIN;
        fall_asleep_when_off(display);
    }
    return true;
}

bool sim_display_get(const sim_display *display, const char *property, char text[SICP_VALUE_TEXT_MAX])
{
    const sicp_field *field = sicp_dialect_field(display->dialect, property);
    sicp_value value = value_of(display, field);
    return sicp_value_format(field ? field : display->dialect->power, NULL, &value, text);
}

unsigned sim_display_writes(const sim_display *display, const char *property)
{
    const sicp_field *field = sicp_dialect_field(display->dialect, property);
    return field ? display->writes[field - display->dialect->fields] : 0;
}

static bool sleeps_when_off(const sim_display *display)
{
    return display->habits.standby == SIM_STANDBY_SILENT || display->habits.standby == SIM_STANDBY_CLOSED;
}

bool sim_display_is_asleep(const sim_display *display, int64_t now_ms)
{
    if (!sleeps_when_off(display) || now_ms >= display->awake_from_ms)
        return false;
    bool waking = display->awake_from_ms != INT64_MAX;
    return waking || (!is_on(display) && now_ms >= display->busy_until_ms);
}

int64_t sim_display_next_change_ms(const sim_display *display, int64_t now_ms)
{
    if (!sleeps_when_off(display))
        return INT64_MAX;
    if (!is_on(display) && now_ms < display->busy_until_ms)
        return display->busy_until_ms;
    return now_ms < display->awake_from_ms ? display->awake_from_ms : INT64_MAX;
}

void sim_display_wake(sim_display *display, int64_t now_ms)
{
    if (!sim_display_is_asleep(display, now_ms) || display->awake_from_ms != INT64_MAX ||
        display->wake_packets_seen++ < display->habits.wake_packets_lost)
        return;
    int64_t awake_ms = now_ms + display->habits.wake_ms;
    if (display->habits.wake_powers_on)
        switch_power(display, true, awake_ms);
    display->awake_from_ms = awake_ms;
}
