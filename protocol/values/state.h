/* What is known of one display at one moment. It can be copied, so that threads hand it on rather than share it. */
#pragma once

#include "protocol/values/editions.h"

#include <time.h>

/* Where a display is in its life, as users are told. */
typedef enum {
    SICP_STAGE_UNKNOWN,
    SICP_STAGE_SILENT,
    SICP_STAGE_STANDBY,
    SICP_STAGE_STARTING,
    SICP_STAGE_IDENTIFYING,
    SICP_STAGE_READY,
    SICP_STAGE_STOPPING,
} sicp_stage;

typedef struct {
    const sicp_dialect *dialect; /* the generic one until the display is identified */
    sicp_command_set known;      /* the commands whose block holds what the display last said */
    sicp_command_set worked;     /* …that it has ever answered */
    sicp_command_set refused;    /* …that it refuses while it is on */
    bool responding;
    sicp_stage stage;
    int audible_volume; /* the last volume above the lowest, to which a mute returns; 0 if none was seen */
    sicp_data blocks[SICP_COMMANDS_MAX];
} sicp_state;

/* A command's block, or NULL if it is not known. */
const sicp_data *sicp_state_block(const sicp_state *state, int command);
/* Takes a block as what the display says now. */
void sicp_state_store(sicp_state *state, int command, const sicp_data *block);

sicp_value sicp_state_get(const sicp_state *state, const sicp_field *field);
/* Unknown if the dialect has no such property. */
sicp_value sicp_state_find(const sicp_state *state, const char *property);

/* False for a property that this display can never have a value for, as far as we have seen. */
bool sicp_state_offers(const sicp_state *state, const sicp_field *field);
/* False if the command is newer than the display, or is not for its platform. Such a command is never sent. */
bool sicp_state_has_command(const sicp_state *state, int command);
/* The command to read first, because it tells whether the display has `command`; or -1. */
int sicp_state_poll_prerequisite(const sicp_state *state, int command);
/* False if the display has said which of the field's options it has, and this is not among them. */
bool sicp_state_supplies(const sicp_state *state, const sicp_field *field, int option);
/* True if the display reports bytes for the field that the dialect has no value for. */
bool sicp_state_is_unlisted(const sicp_state *state, const sicp_field *field);

/* True if two displays of one dialect have told the same about themselves, and so have the same editions. */
bool sicp_state_is_same_kind(const sicp_state *a, const sicp_state *b);

/* The field that stands for a property on this display: for a mute that it lacks, the mute by volume. */
const sicp_field *sicp_state_field(const sicp_state *state, const sicp_field *field);
/* The state's reports. What has not been asked for counts as untold, unless `patient`. */
sicp_told sicp_state_told(const sicp_state *state, bool patient);

/* A write, in the order of its steps. These are in state_write.c. */

/* Reads a value for `field` as this display takes it. The change may be to the field that stands for it. */
bool sicp_state_parse(const sicp_state *state, const sicp_field *field, const sicp_sources *sources, const char *text,
                      sicp_change *change, sicp_error *error);
/* The command to read before the change is made, because it tells whether or how the display takes it; or -1. Once
 * that is answered or refused, parse the value again and ask again. */
int sicp_state_write_prerequisite(const sicp_state *state, const sicp_change *change);
/* True if the change depends on the present value: a toggle, a mute or a volume step. */
bool sicp_change_is_relative(const sicp_change *change);
/* True if the block must be read before these changes, which are to one command and not relative, can be encoded. */
bool sicp_state_needs_block(const sicp_state *state, const sicp_change *changes, size_t count);
/* Turns a relative change into the plain one that it means now. */
bool sicp_state_resolve(const sicp_state *state, sicp_change *change, sicp_error *error);
/* Builds the set in the display's edition. Fails also if that is unknown, and the bytes depend on it. */
bool sicp_state_encode(const sicp_state *state, const sicp_change *changes, size_t count, sicp_frame *set,
                       sicp_data *expected, sicp_error *error);
/* True if the block that was last stored shows the change. */
bool sicp_state_shows(const sicp_state *state, const sicp_change *change);

/* The changes that `set_clock` stands for, each to a command of its own: the date if there is one, then the time.
 * Returns their count. */
size_t sicp_clock_changes(const sicp_dialect *dialect, const struct tm *now, sicp_change changes[2]);
