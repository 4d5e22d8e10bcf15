/* What is known of one display at one moment. It can be copied, so that threads hand it on rather than share it. */
#pragma once

#include "protocol/values/codec.h"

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
/* False if the command needs a later version than the display has told. */
bool sicp_state_is_recent_enough(const sicp_state *state, int command);

/* True if the change depends on the present value: a toggle, a mute or a volume step. */
bool sicp_change_is_relative(const sicp_change *change);
/* Turns a relative change into the plain one that it means now. */
bool sicp_state_resolve(const sicp_state *state, sicp_change *change, sicp_error *error);
