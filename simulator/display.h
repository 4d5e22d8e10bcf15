/* One display that answers from its dialect file. It is handed the time, does no I/O, and can be copied. */
#pragma once

#include "protocol/values/editions.h"

enum {
    SIM_QUIRKS_MAX = 32
};

/* What a display does while it warms up or cools down. */
typedef enum {
    SIM_BUSY_LAGS,    /* reports its former power, and refuses the rest */
    SIM_BUSY_LEADS,   /* reports its new power, and refuses the rest */
    SIM_BUSY_REFUSES, /* even power */
    SIM_BUSY_SILENT,
    SIM_BUSY_CLOSED,  /* silent, and its port is closed */
    SIM_BUSY_PARTIAL, /* like LEADS, but its commands come up one by one */
    SIM_BUSY_IGNORES, /* answers every get, and acknowledges sets that it does not carry out */
} sim_busy;

/* What a display does once it is off. */
typedef enum {
    SIM_STANDBY_ANSWERS,  /* power, and refuses the rest */
    SIM_STANDBY_POWER_ON, /* hears nothing but power-on */
    SIM_STANDBY_SILENT,   /* sleeps until it is woken */
    SIM_STANDBY_CLOSED,   /* likewise, and its port is closed */
} sim_standby;

/* All zero is a display that does everything at once. */
typedef struct {
    int warm_up_ms, cool_down_ms;
    sim_busy busy;
    sim_standby standby;
    int wake_packets_lost; /* before the one that wakes it */
    int wake_ms;           /* from that packet until it answers */
    bool wake_powers_on;   /* else it wakes into standby */
} sim_habits;

typedef enum {
    SIM_OBEY,
    SIM_REFUSE,
    SIM_NO_ANSWER, /* and does not act */
    SIM_IGNORE,    /* acknowledges a set, and does not act */
    SIM_REPORT,    /* answers a get that the dialect does not have */
} sim_treatment;

/* Applies to the requests with this opcode whose data starts with this data. */
typedef struct {
    sicp_frame request;
    sim_treatment treatment;
    sicp_data report;
} sim_quirk;

typedef struct {
    const sicp_dialect *dialect;
    const sicp_framing *framing;
    uint8_t id;
    sim_habits habits;
    bool no_brightness_on[SICP_OPTIONS_MAX]; /* by source: the command that holds brightness is refused */
    int switch_ms[SICP_OPTIONS_MAX];         /* by source: how long a change to it takes */

    unsigned writes[SICP_FIELDS_MAX]; /* by field: the sets, actions and key presses that it carried out */
    sicp_data blocks[SICP_COMMANDS_MAX];
    sim_quirk quirks[SIM_QUIRKS_MAX];
    size_t quirk_count;
    int64_t busy_from_ms, busy_until_ms;
    int64_t switch_until_ms; /* until then, it reports… */
    sicp_data former_source; /* …this */
    int wake_packets_seen;
    int64_t awake_from_ms;
} sim_display;

/* Starts with the dialect's example values. A NULL `framing` means the dialect's first. */
void sim_display_init(sim_display *display, const sicp_dialect *dialect, const sicp_framing *framing, uint8_t id);

/* Acts on a request. Returns false if there is no reply: another id, a broadcast, or a display that does not listen. */
bool sim_display_answer(sim_display *display, const sicp_frame *request, int64_t now_ms, sicp_frame *reply);
/* The same, with `treatment` in place of its quirks. */
bool sim_display_treat(sim_display *display, const sicp_frame *request, sim_treatment treatment, int64_t now_ms,
                       sicp_frame *reply);

/* Changes a value as the remote control would, but at once. Read-only properties can be set too. */
bool sim_display_set(sim_display *display, const char *property, const char *text, sicp_error *error);
/* Starts with a warm-up, as by its remote control, its schedule or the end of a power cut. */
void sim_display_start(sim_display *display, int64_t now_ms);
/* Writes a value as the gateway would publish it, or "None" and returns false. Power is what it is heading for. */
bool sim_display_get(const sim_display *display, const char *property, char text[SICP_VALUE_TEXT_MAX]);
/* How often a property was written over the wire; for an action or a key, how often it ran. */
unsigned sim_display_writes(const sim_display *display, const char *property);

/* Replaces the quirk for the same request, if any. A report for one of the dialect's gets becomes that command's state,
 * which later sets change. Returns false if there are too many. */
bool sim_display_add_quirk(sim_display *display, const sim_quirk *quirk);

bool sim_display_is_asleep(const sim_display *display, int64_t now_ms);
bool sim_display_closes_port(const sim_display *display, int64_t now_ms);
/* When it will next fall asleep, wake or open its port by itself, or INT64_MAX. */
int64_t sim_display_next_change_ms(const sim_display *display, int64_t now_ms);
/* A Wake-on-LAN packet with its MAC has arrived. */
void sim_display_wake(sim_display *display, int64_t now_ms);
