"""Runs amqtt without its sweep of ended sessions. In 0.12.1, a sweep kills the session of a client that is just
connecting, and leaves its connection open."""

import asyncio

from amqtt.broker import Broker
from amqtt.scripts.broker_script import main


async def _never_sweep(_broker):
    await asyncio.Event().wait()


Broker._session_monitor = _never_sweep
main()
