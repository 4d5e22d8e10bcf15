#include "simulator/display.h"

#include <stdio.h>
#include <string.h>

/* A display has the commands and editions that go with its own labels. */
static sicp_told told_by(const sim_display *display)
{
    return (sicp_told){display->dialect, display->blocks, sicp_commands_all(), {{0}}};
}

static bool has_command(const sim_display *display, int command)
{
    sicp_told told = told_by(display);
    return sicp_told_has_command(&told, command);
}

static int layout_of(const sim_display *display, int command)
{
    sicp_told told = told_by(display);
    return sicp_told_layouts(&told, command).items[0];
}

static sicp_value value_of(const sim_display *display, const sicp_field *field)
{
    field = field ? sicp_field_in(display->dialect, layout_of(display, field->command), field) : NULL;
    return field ? sicp_value_from_edition(display->dialect, field,
                                           sicp_block_get(&display->blocks[field->command], field))
                 : (sicp_value){0};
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

static void become_busy(sim_display *display, int duration_ms, int64_t now_ms)
{
    display->busy_from_ms = now_ms;
    display->busy_until_ms = now_ms + duration_ms;
}

static void switch_power(sim_display *display, bool on, int64_t now_ms)
{
    const sicp_field *power = display->dialect->power;
    if (on == is_on(display))
        return;
    sicp_block_put(&display->blocks[power->command], power, &(sicp_value){.known = true, .number = on});
    become_busy(display, on ? display->habits.warm_up_ms : display->habits.cool_down_ms, now_ms);
    fall_asleep_when_off(display);
}

/* A display whose power lags goes on as usual meanwhile. Any other is as busy as at a start. */
static void switch_source(sim_display *display, const sicp_data *former, const sicp_change *change, int64_t now_ms)
{
    int switch_ms = change->value.known ? display->switch_ms[change->value.number] : 0;
    if (sicp_data_equal(former, &display->blocks[change->field->command]))
        return;
    display->former_source = *former;
    display->switch_until_ms = now_ms + switch_ms;
    if (switch_ms && display->habits.busy != SIM_BUSY_LAGS)
        become_busy(display, switch_ms, now_ms);
}

static sicp_value first_value(const sicp_dialect *dialect, const sicp_field *field)
{
    /* Disabled, and without times (24:60). */
    static const uint8_t blank_schedule[SICP_SCHEDULE_SIZE] = {0, 24, 60, 24, 60};
    sicp_value value = {.known = true};
    sicp_error error;
    if (field->type == SICP_TYPE_DATE)
        value.number = 20000101;
    if (field->ordered)
        value.number = 1;
    if (field->type == SICP_TYPE_NUMBER || field->type == SICP_TYPE_NAMED_NUMBER)
        value.number = field->low + (field->high - field->low) / field->step / 2 * field->step;
    if (field->form == SICP_FORM_MAC)
        snprintf(value.text, sizeof value.text, "02:00:00:00:00:01");
    else if (field->form == SICP_FORM_IPV4)
        snprintf(value.text, sizeof value.text, "192.0.2.10");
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

static void start_block(sim_display *display, int command, int layout)
{
    const sicp_command *laid_out = &display->dialect->commands[layout];
    const sicp_field *fields = &display->dialect->fields[laid_out->first_field];
    display->blocks[command] = laid_out->report;
    for (const sicp_field *field = fields; field < fields + laid_out->field_count && field->type != SICP_TYPE_ACTION;
         field++) {
        sicp_value value = first_value(display->dialect, field);
        sicp_block_put(&display->blocks[command], field, &value);
        if (field->type == SICP_TYPE_SCHEDULE && field->example &&
            sicp_value_parse(field, NULL, field->example, &value, &(sicp_error){0}))
            sicp_block_put(&display->blocks[command], field, &value);
    }
}

static bool keeps_its_values(const sim_display *display, int command, const sicp_command *old, const sicp_command *new)
{
    bool kept = old->report.length == new->report.length;
    for (int i = 0; kept && i < new->field_count; i++)
        kept = sicp_block_get(&display->blocks[command], &display->dialect->fields[new->first_field + i]).known;
    return kept;
}

/* With a new label it may be a display of another edition, whose data is laid out otherwise. */
static void store_block(sim_display *display, int command, const sicp_data *block)
{
    int before[SICP_COMMANDS_MAX];
    int count = sicp_commands_have(display->dialect->deciding, command) ? display->dialect->command_count : 0;
    for (int i = 0; i < count; i++)
        before[i] = layout_of(display, i);
    display->blocks[command] = *block;
    for (int i = 0; i < count; i++) {
        int layout = layout_of(display, i);
        const sicp_command *old = &display->dialect->commands[before[i]];
        const sicp_command *new = &display->dialect->commands[layout];
        if (i != command && layout != before[i] && !keeps_its_values(display, i, old, new))
            start_block(display, i, layout);
    }
}

void sim_display_init(sim_display *display, const sicp_dialect *dialect, const sicp_framing *framing, uint8_t id)
{
    *display = (sim_display){.dialect = dialect,
                             .framing = framing ? framing : dialect->framings[0],
                             .id = id,
                             .busy_until_ms = INT64_MIN,
                             .switch_until_ms = INT64_MIN};
    fall_asleep_when_off(display);
    for (int i = 0; i < dialect->command_count; i++)
        start_block(display, i, i);
    for (int i = 0; i < dialect->command_count; i++) {
        if (layout_of(display, i) != i)
            start_block(display, i, layout_of(display, i));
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
    int layout;
    bool is_get;
    sicp_set_verdict verdict;
    sicp_change changes[SICP_FIELDS_MAX];
    size_t change_count;
} reading;

static bool was_keep(const sicp_dialect *dialect, const sicp_field *field, const sicp_frame *set)
{
    const sicp_command *command = &dialect->commands[field->command];
    for (int i = 0; i < command->edition_count; i++) {
        const sicp_field *then = sicp_field_in(dialect, command->first_edition + i, field);
        if (then && then->keep.length && !then->keep_applies && then->set_at == field->set_at &&
            memcmp(set->data.bytes + then->set_at, then->keep.bytes, then->keep.length) == 0)
            return true;
    }
    return false;
}

/* A display still takes the bytes that meant "unchanged" in another edition. */
static void drop_former_keeps(const sicp_dialect *dialect, const sicp_frame *set, reading *read)
{
    size_t kept = 0;
    bool all_known = true;
    for (size_t i = 0; i < read->change_count; i++) {
        if (!read->changes[i].value.known && was_keep(dialect, read->changes[i].field, set))
            continue;
        all_known &= read->changes[i].value.known;
        read->changes[kept++] = read->changes[i];
    }
    if (all_known && kept < read->change_count)
        read->verdict = SICP_SET_VALID;
    read->change_count = kept;
}

static void read_request(const sim_display *display, const sicp_frame *request, reading *read)
{
    const sicp_dialect *dialect = display->dialect;
    read->command = find_get(dialect, request);
    if (read->command >= 0 && !has_command(display, read->command))
        read->command = -1;
    read->is_get = read->command >= 0;
    read->verdict = SICP_SET_OTHER_COMMAND;
    read->change_count = 0;
    for (int i = 0; read->command < 0 && i < dialect->command_count; i++) {
        if (!dialect->commands[i].edition_count && dialect->commands[i].set.opcode != request->opcode)
            continue;
        read->layout = layout_of(display, i);
        if (has_command(display, i))
            read->verdict = sicp_set_decode(dialect, read->layout, request, read->changes, &read->change_count);
        if (read->verdict != SICP_SET_OTHER_COMMAND)
            read->command = i;
    }
    drop_former_keeps(dialect, request, read);
}

static sicp_status refusal_of_unknown(const sim_display *display, uint8_t opcode)
{
    for (int i = 0; i < display->dialect->command_count; i++) {
        const sicp_command *command = &display->dialect->commands[i];
        bool uses =
            (command->has_get && command->get.opcode == opcode) || (command->has_set && command->set.opcode == opcode);
        if (uses && has_command(display, i))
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
    if (!sicp_block_check(dialect, read->layout, &block, &error))
        return SICP_STATUS_MALFORMED;
    sicp_data former = display->blocks[read->command];
    display->blocks[read->command] = block;

    for (const sicp_change *change = read->changes; change < read->changes + read->change_count; change++) {
        display->writes[sicp_field_in(dialect, read->command, change->field) - dialect->fields]++;
        if (change->field == dialect->power)
            switch_power(display, change->value.number, now_ms);
        if (change->field->type == SICP_TYPE_CHOICE && strcmp(change->field->property, "source") == 0)
            switch_source(display, &former, change, now_ms);
        if (change->field->type == SICP_TYPE_ACTION)
            run_action(display, change->field);
    }
    return SICP_STATUS_DONE;
}

static bool listens(const sim_display *display, const reading *read, int64_t now_ms)
{
    if (now_ms < display->busy_until_ms)
        return display->habits.busy != SIM_BUSY_SILENT && display->habits.busy != SIM_BUSY_CLOSED &&
               !sim_display_is_asleep(display, now_ms);
    if (!is_on(display) && display->habits.standby == SIM_STANDBY_POWER_ON)
        return read->change_count && read->changes[0].field == display->dialect->power &&
               read->changes[0].value.number == 1;
    return !sim_display_is_asleep(display, now_ms);
}

/* With SIM_BUSY_PARTIAL, a quarter of the commands comes up at each quarter of the time. */
static bool is_up_early(const sim_display *display, int command, int64_t now_ms)
{
    if (display->habits.busy != SIM_BUSY_PARTIAL)
        return display->habits.busy == SIM_BUSY_IGNORES;
    return command >= 0 &&
           4 * (now_ms - display->busy_from_ms) >= (command % 4 + 1) * (display->busy_until_ms - display->busy_from_ms);
}

static bool ignores_now(const sim_display *display, int command, int64_t now_ms)
{
    return now_ms < display->busy_until_ms && display->habits.busy == SIM_BUSY_IGNORES &&
           command != display->dialect->power->command;
}

static bool allows_now(const sim_display *display, int command, int64_t now_ms)
{
    bool busy = now_ms < display->busy_until_ms;
    if (command == display->dialect->power->command)
        return !busy || display->habits.busy != SIM_BUSY_REFUSES;
    if ((busy && !is_up_early(display, command, now_ms)) || !is_on(display))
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
    const sicp_field *source =
        now_ms < display->switch_until_ms ? sicp_dialect_field(display->dialect, "source") : NULL;
    return source && source->command == command ? display->former_source : report;
}

static bool respond(sim_display *display, const sicp_frame *request, const sim_quirk *quirk, int64_t now_ms,
                    sicp_frame *reply)
{
    bool broadcast = request->id == SICP_BROADCAST_ID;
    if (quirk->treatment == SIM_NO_ANSWER || (broadcast ? !display->dialect->broadcast : request->id != display->id))
        return false;
    reading read;
    read_request(display, request, &read);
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
    } else if (quirk->treatment != SIM_IGNORE && !ignores_now(display, read.command, now_ms)) {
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
        store_block(display, command, &quirk->report);
        /* A display may answer a get that its version should not have. */
        added.treatment = has_command(display, command) ? SIM_OBEY : SIM_REPORT;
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
    if (!field)
        return false;
    const char *name = field->property;
    field = sicp_field_in(display->dialect, layout_of(display, field->command), field);
    if (!field || !sicp_field_has_bytes(field) || field->type == SICP_TYPE_ACTION)
        return sicp_fail(error, "%s is no value that this display holds", name);
    /* Its own menu also has the options that no set may choose. */
    sicp_value value = {.known = true, .number = field->type == SICP_TYPE_CHOICE ? sicp_field_option(field, text) : -1};
    if (value.number < 0 && !sicp_value_parse(field, NULL, text, &value, error))
        return false;
    if (value.toggle)
        value.number = !value_of(display, field).number;
    sicp_data block = display->blocks[field->command];
    sicp_block_put(&block, field, &value);
    store_block(display, field->command, &block);
    if (field == display->dialect->power) {
        display->busy_until_ms = INT64_MIN;
        fall_asleep_when_off(display);
    }
    return true;
}

void sim_display_start(sim_display *display, int64_t now_ms)
{
    switch_power(display, false, now_ms);
    switch_power(display, true, now_ms);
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

bool sim_display_closes_port(const sim_display *display, int64_t now_ms)
{
    return (display->habits.busy == SIM_BUSY_CLOSED && now_ms < display->busy_until_ms) ||
           (display->habits.standby == SIM_STANDBY_CLOSED && sim_display_is_asleep(display, now_ms));
}

int64_t sim_display_next_change_ms(const sim_display *display, int64_t now_ms)
{
    if (display->habits.busy == SIM_BUSY_CLOSED && now_ms < display->busy_until_ms)
        return display->busy_until_ms;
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
