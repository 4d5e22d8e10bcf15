/* Carries out the steps that a chain asks for. */
#pragma once

#include "gateway/control/chain.h"
#include "gateway/worker/traffic.h"

/* Performs an exchange or a wake, and tells the chain how it went. Waiting is the caller's business. `counted` may be
 * NULL. `wake_failed` keeps a wake that cannot be sent from being logged at every try. */
void perform_step(chain *displays, exchanger *line, const chain_step *step, traffic *counted, bool *wake_failed);
