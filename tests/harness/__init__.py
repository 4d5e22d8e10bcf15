"""What the end-to-end and integration tests are built from. tests/conftest.py makes fixtures of it.

    def test_volume_is_confirmed(simulate, start_gateway, mqtt):
        display = simulate("pd-q", "volume=5", "--fault", "noise")      # pty=True for a serial link
        gateway = start_gateway({"displays": {"lobby": display.config()}})
        mqtt.wait_state("lobby", "volume", 5)
        assert mqtt.command("lobby", "volume", 30)["status"] == "ok"
        assert display.sets() == ["A6 01 00 00 00 05 01 44 1E 14 ED"]
        display.control("fault silent")                                 # see `sicp2mqtt simulate --help`
        gateway.wait_for("lobby.*no answer")                            # a regular expression for a log line

$SICP2MQTT names the binary (default: build/sicp2mqtt). `broker` is a running Mosquitto, and `mqtt` records all its
messages; `start_broker` and `connect` make others. `cli` runs a short command. Every wait ends after PATIENCE seconds
with what was seen instead. To wait for something new, take `since = x.mark()` first and pass it on.

A test marked `every_broker` runs three times: on MQTT 5, pinned to 3.1.1, and with amqtt as `broker`. One marked
`both_versions` runs the first two. $SICP2MQTT_TEST_MQTT_VERSION pins the gateways of all other tests.

At the end of a test everything is stopped. A sanitizer's report fails the test, and so does an exit status other than 0
that the test did not collect with wait_exit() or kill().
"""

from .broker import Amqtt, Broker
from .mqtt import Message, MqttClient
from .process import PATIENCE, Process, binary, reserve_port, run_cli, wait_until
from .programs import DIALECTS, Gateway, Simulator

__all__ = [
    "DIALECTS",
    "PATIENCE",
    "Amqtt",
    "Broker",
    "Gateway",
    "Message",
    "MqttClient",
    "Process",
    "Simulator",
    "binary",
    "reserve_port",
    "run_cli",
    "wait_until",
]
