"""What a display tells and the gateway cannot show is unknown, and logged once."""


def test_a_value_that_the_dialect_does_not_list_is_unknown_and_logged_once(simulate, start_gateway, mqtt):
    display = simulate("philips-classic", "--report", "33=64 00 32 32 00", "--report", "AD=FD 77")
    gateway = start_gateway({"poll_interval": "100ms", "displays": {"lobby": display.config()}})
    mqtt.wait_online("lobby")
    assert (mqtt.latest("sicp2mqtt/lobby/sharpness"), mqtt.latest("sicp2mqtt/lobby/source")) == ("None", "None")
    assert (mqtt.state("lobby")["sharpness"], mqtt.state("lobby")["contrast"]) == (None, 50)

    display.control("set source=VGA")
    mqtt.wait_state("lobby", "source", "VGA")
    display.control("report AD=FD 77")
    mqtt.wait_state("lobby", "source", "None")
    gateway.stop()
    told = [line.partition("lobby: ")[2].partition(",")[0] for line in gateway.matching("does not list")]
    assert told == ["reports source as 77 (hex)", "reports sharpness as 32 (hex)"]


def test_sources_that_leave_out_the_present_one_or_name_a_missing_one_are_explained(simulate, start_gateway, mqtt):
    display = simulate("pd-q", "source=VGA")
    gateway = start_gateway({"displays": {"lobby": display.config(dialect="auto", sources=["HDMI 1", "HDMI 4"])}})
    mqtt.wait_state("lobby", "source", "None")
    gateway.wait_for('lobby: its "sources:" names HDMI 4, which pd-q does not have')
    gateway.wait_for('lobby: is on VGA, which its "sources:" leaves out')
