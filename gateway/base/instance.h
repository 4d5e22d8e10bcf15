/* A name that tells one process from another. It is no secret. */
#pragma once

enum {
    INSTANCE_NAME_SIZE = 17
};

/* Fills `text` with 16 random hex digits. */
void make_instance_name(char text[INSTANCE_NAME_SIZE]);
