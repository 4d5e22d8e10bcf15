"""`sicp2mqtt simulate`, seen by a client that shares no code with it."""

import functools
import operator
import os
import resource
import select
import signal
import socket
import termios

import pytest

from harness import DIALECTS, PATIENCE, wait_until

GET_POWER = "A6 01 00 00 00 03 01 19 BC"
POWER_ON = "A6 01 00 00 00 04 01 18 02 B8"
POWER_OFF = "A6 01 00 00 00 04 01 18 01 BB"
GET_VOLUME = "A6 01 00 00 00 03 01 45 E0"
IS_ON = "21 01 00 00 04 01 19 02 3E"
IS_OFF = "21 01 00 00 04 01 19 01 3D"
DONE = "21 01 00 00 04 01 00 00 25"
CANCELLED = "21 01 00 00 04 01 00 03 26"


def frame(head, body):
    data = bytes.fromhex(body)
    start = bytes([*head, len(data) + 2, 1]) + data
    return (start + bytes([functools.reduce(operator.xor, start)])).hex(" ").upper()


def request(body, display_id=1):
    return frame([0xA6, display_id, 0, 0, 0], body)


def reply(body, display_id=1):
    return frame([0x21, display_id, 0, 0], body)


class Client:
    def __init__(self, link):
        if link.startswith("/"):
            self.fd = os.open(link, os.O_RDWR | os.O_NOCTTY)
        else:
            host, _, port = link.rpartition(":")
            self.fd = socket.create_connection((host, int(port))).detach()

    def send(self, *frames):
        os.write(self.fd, bytes.fromhex("".join(frames)))

    def read(self, count):
        """Fewer bytes only if the connection was closed."""
        data = b""
        waiter = select.poll()
        waiter.register(self.fd, select.POLLIN)
        while len(data) < count:
            assert waiter.poll(PATIENCE * 1000), f"only {data.hex(' ')!r} arrived"
            if not (more := os.read(self.fd, count - len(data))):
                break
            data += more
        return data.hex(" ").upper()

    def expect(self, *frames):
        assert self.read(len(bytes.fromhex("".join(frames)))) == " ".join(frames)

    def exchange(self, sent, *answers):
        self.send(sent)
        self.expect(*answers)

    def set_speed(self, speed):
        settings = termios.tcgetattr(self.fd)
        settings[4:6] = [speed, speed]
        termios.tcsetattr(self.fd, termios.TCSANOW, settings)


@pytest.fixture
def dial(started):
    def connect(link):
        client = Client(link)
        started.stack.callback(os.close, client.fd)
        return client

    return connect


def send_unanswered(display, client, sent):
    since = display.sync()
    client.send(sent)
    display.wait_for(f"<- {sent}", since)
    assert display.replies(since) == []


def wake(display, mac="020000000001"):
    host, _, port = display.wake_address.rpartition(":")
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        sender.sendto(bytes.fromhex("FF" * 6 + mac * 16), (host, int(port)))


@pytest.mark.parametrize("pty", [False, True], ids=["tcp", "pty"])
def test_a_chain_answers_by_id_and_obeys_a_broadcast_in_silence(simulate, dial, pty):
    chain = simulate("pd-q", "--id", "1,3-4", "volume=5", "--do", "id=3 set volume=6", pty=pty)
    client = dial(chain.link)
    client.exchange(GET_VOLUME, reply("45 05 14"))
    client.exchange(request("45", 3), reply("45 06 14", 3))
    client.send(request("19", 2), request("18 01", 0), GET_POWER)
    client.expect(IS_OFF)
    assert [(state["id"], state["values"]["power"]) for state in chain.states()] == [(1, "OFF"), (3, "OFF"), (4, "OFF")]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_value_of_a_new_display_is_known(simulate, dialect):
    values = simulate(dialect).values()
    assert values["power"] == "ON"
    assert [name for name, value in values.items() if value is None] == []


@pytest.mark.parametrize(
    ("framing", "sent", "answer"),
    [
        ("sized", "05 01 00 19 1D", "06 01 01 19 02 1D"),
        ("sized", "05 01 00 EE EA", "06 01 01 00 15 13"),
        ("sized-no-group", "04 01 19 1C", "05 01 19 02 1F"),
    ],
)
def test_the_sized_framings(simulate, dial, framing, sent, answer):
    dial(simulate("philips", "--framing", framing).link).exchange(sent, answer)


def test_a_wrong_checksum_is_a_parse_error(simulate, dial):
    dial(simulate("pd-q").link).exchange("A6 01 00 00 00 03 01 19 BD", "21 01 00 00 04 01 00 04 21")


def test_a_dialect_file_is_served(simulate, dial, tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text(
        "name: mine\nextends: generic\n"
        "commands:\n  fan: {get: 62, fields: [{property: fan, range: [0, 9], example: 7}]}"
    )
    dial(simulate(path).link).exchange(request("62"), reply("62 07"))


def test_chosen_requests_are_refused_unheard_ignored_or_given_bytes(simulate, dial):
    display = simulate(
        "pd-q",
        *(
            "--refuse",
            "2F,A2 01",
            "--no-answer",
            "23",
            "--ignore",
            "44",
            "--report",
            "AD=FD 02",
            "--report",
            "B7=01 02",
        ),
    )
    client = dial(display.link)
    client.exchange(request("2F"), CANCELLED)
    client.exchange(request("A2 01"), CANCELLED)
    send_unanswered(display, client, request("23"))
    client.exchange(request("44 01 01"), DONE)
    client.exchange(GET_VOLUME, reply("45 14 14"))
    client.exchange(request("AD"), reply("AD FD 02"))
    client.exchange(request("B7"), reply("B7 01 02"))
    display.control("obey 2F", "set temperature=41")
    client.exchange(request("2F"), reply("2F 29 00"))


def test_brightness_is_refused_on_the_given_sources(simulate, dial):
    display = simulate("pd-q", "--no-brightness-on", "USB, SDM", "source=sdm")
    client = dial(display.link)
    client.exchange(request("33"), CANCELLED)
    display.control("set source=HDMI 2")
    client.exchange(request("33"), reply("33 50 37 32 14 32 32 01"))


@pytest.mark.parametrize(
    ("fault", "answer"),
    [
        ("refuse", [CANCELLED]),
        ("slow=20ms", [IS_ON]),
        ("split", [IS_ON]),
        ("echo", [GET_POWER, IS_ON]),
        ("bad-checksum", ["21 01 00 00 04 01 19 03 3E"]),
        ("other-id", [reply("19 01", 2), IS_ON]),
        ("short", [reply("19")]),
        ("lost-reply", []),
        ("silent", []),
    ],
)
def test_a_fault_strikes_as_often_as_it_is_told(simulate, dial, fault, answer):
    display = simulate("pd-q", "--fault", f"{fault}:times=1")
    client = dial(display.link)
    client.send(GET_POWER, GET_VOLUME)
    client.expect(*answer, reply("45 14 14"))
    display.sync()
    assert len(display.matching(" fault ")) == 1


@pytest.mark.parametrize(("fault", "volume"), [("lost-reply", 1), ("silent", 20), ("ignore", 20), ("refuse", 20)])
def test_only_a_lost_reply_lets_the_set_through(simulate, dial, fault, volume):
    display = simulate("pd-q", "--fault", f"{fault}:opcode=44")
    dial(display.link).send(request("44 01 14"))
    display.wait_for(f"fault {fault}")
    assert display.values()["volume"] == volume


def test_a_silent_id_leaves_the_others_alone_and_misses_a_broadcast(simulate, dial):
    chain = simulate("pd-q", "--id", "1-2", "--fault", "silent:id=2")
    client = dial(chain.link)
    client.send(request("19", 2), request("18 01", 0), GET_POWER)
    client.expect(IS_OFF)
    chain.control("clear silent")
    client.exchange(request("19", 2), reply("19 02", 2))


def test_a_late_reply_comes_before_the_next_one(simulate, dial):
    display = simulate("pd-q", "--fault", "late:opcode=18")
    client = dial(display.link)
    send_unanswered(display, client, POWER_OFF)
    client.exchange(GET_POWER, DONE, IS_OFF)


def test_a_request_right_after_a_reply_is_dropped(simulate, dial):
    display = simulate("pd-q", "--fault", "needs-gap=1h")
    client = dial(display.link)
    client.exchange(GET_POWER, IS_ON)
    send_unanswered(display, client, GET_VOLUME)


def test_the_connection_is_closed_after_each_reply(simulate, dial):
    display = simulate("pd-q", "--fault", "close")
    for _ in range(2):
        client = dial(display.link)
        client.send(GET_POWER)
        assert client.read(100) == IS_ON


def test_a_second_connection_is_turned_away(simulate, dial):
    display = simulate("pd-q", "--fault", "one-connection")
    first = dial(display.link)
    first.exchange(GET_POWER, IS_ON)
    assert dial(display.link).read(1) == ""
    first.exchange(GET_POWER, IS_ON)


def test_a_half_open_connection_stays_deaf_and_a_new_one_works(simulate, dial):
    display = simulate("pd-q", "--fault", "half-open:times=1")
    first = dial(display.link)
    send_unanswered(display, first, GET_POWER)
    send_unanswered(display, first, GET_VOLUME)
    dial(display.link).exchange(GET_POWER, IS_ON)


def test_a_client_that_has_finished_sending_still_gets_its_reply(simulate):
    with socket.create_connection(("127.0.0.1", simulate("pd-q", "--fault", "slow=50ms").port), PATIENCE) as client:
        client.sendall(bytes.fromhex(GET_POWER))
        client.shutdown(socket.SHUT_WR)
        assert b"".join(iter(lambda: client.recv(100), b"")) == bytes.fromhex(IS_ON)


def test_endless_bytes_keep_coming(simulate, dial):
    client = dial(simulate("pd-q", "--fault", "endless").link)
    client.send(GET_POWER)
    assert len(bytes.fromhex(client.read(5000))) == 5000


def test_hostile_labels_spoil_texts_only(simulate, dial):
    client = dial(simulate("pd-q", "--fault", "hostile-labels").link)
    client.exchange(GET_POWER, IS_ON)
    client.send(request("A1 00"))
    assert client.read(15).endswith("A1 61 22 62 27 5C 00 FF C3")


def test_noise_follows_the_seed(simulate, dial):
    def heard(seed):
        display = simulate("pd-q", "--fault", "noise:chance=0.5", "--seed", seed)
        dial(display.link).send(GET_POWER * 40)
        wait_until(lambda: display.replies().count(IS_ON) == 40)
        assert 8 < len(display.matching("fault noise")) < 32
        return display.replies()

    assert heard(7) == heard(7) != heard(8)


def test_a_pty_does_not_hear_another_baud_rate(simulate, dial):
    display = simulate("pd-q", "--baud", "115200", pty=True)
    client = dial(display.link)
    client.set_speed(termios.B9600)
    client.send(POWER_OFF)
    display.wait_for("not sent at 115200 baud")
    client.set_speed(termios.B115200)
    client.exchange(GET_POWER, IS_ON)


def test_an_unplugged_pty_is_gone_until_it_is_plugged_in(simulate, dial):
    display = simulate("pd-q", pty=True)
    display.control("unplug")
    assert not os.path.lexists(display.link)
    display.control("plug")
    dial(display.link).exchange(GET_POWER, IS_ON)
    display.stop(signal.SIGINT)
    assert not os.path.lexists(display.link)


def test_a_file_is_not_replaced_by_the_pty(cli, tmp_path):
    (tmp_path / "notes").write_text("mine")
    done = cli("simulate", "--dialect", "pd-q", "--pty", "notes")
    assert (done.returncode, (tmp_path / "notes").read_text()) == (1, "mine")
    assert "notes: File exists" in done.stderr


def test_deep_standby_closes_the_port_until_enough_packets_for_its_mac_came(simulate, dial):
    display = simulate("hitachi-ds", "--standby", "closed", "--wake-listen", "127.0.0.1:0", "--wake-packets", "2")
    client = dial(display.link)
    client.send(POWER_OFF)
    assert client.read(100) == DONE
    wake(display, mac="020000000002")
    wake(display)
    display.wait_for("wake packet")
    with pytest.raises(ConnectionRefusedError):
        dial(display.link)

    wake(display)
    wait_until(lambda: display.state()["open"])
    client = dial(display.link)
    client.exchange(GET_POWER, IS_OFF)
    client.exchange(POWER_ON, DONE)


def test_the_port_closes_by_itself_after_the_cool_down(simulate, dial):
    client = dial(simulate("hitachi-ds", "--standby", "closed", "--cool-down", "100ms").link)
    client.send(POWER_OFF)
    assert client.read(100) == DONE


def test_a_fleet_outgrows_the_usual_limit_on_open_files(simulate, dial, started):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (1024, limits[1]))
    started.stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
    fleet = simulate("pd-q", "--count", "2000")
    assert len(set(fleet.links)) == 2000
    fleet.control(f"link={fleet.links[-1]} set power=OFF")
    dial(fleet.links[-1]).exchange(GET_POWER, IS_OFF)
    dial(fleet.links[-2]).exchange(GET_POWER, IS_ON)


def test_it_keeps_running_when_stdin_ends(simulate, dial):
    display = simulate("pd-q")
    display.popen.stdin.write(b"set power=OFF")
    display.popen.stdin.close()
    display.wait_for("^ok$")
    dial(display.link).exchange(GET_POWER, IS_OFF)


def test_frames_are_logged_with_their_meaning(simulate, dial):
    display = simulate("pd-q")
    dial(display.link).exchange("FF FE" + POWER_OFF, DONE)
    assert [frame[0].removeprefix(display.link) for frame in display.frames()] == [
        " <- FF FE  no frame",
        f" <- {POWER_OFF}  set power=OFF",
        f" -> {DONE}  status: done",
    ]


def test_a_label_stays_text_in_the_state(simulate):
    assert simulate("pd-q", 'model=a"b\\c é').values()["model"] == 'a"b\\c é'


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sett volume=1", 'unknown word "sett"'),
        ("set volume", "PROPERTY=VALUE"),
        ("set volume=101", "from 0 to 100"),
        ("set auto_adjust=PRESS", "no value"),
        ("id=9 state", "no display"),
        ("fault noisy", "use one of: silent"),
        ("fault noise=3", "takes no time"),
        ("fault noise:chance=2", "0 to 1"),
        ("fault noise:often", '"often"'),
        ("clear silent:id=1", "name alone"),
        ("refuse XY", "in hex"),
        ("report 33", "data bytes"),
        pytest.param("x" * 5000, "at most 1024 bytes", id="long"),
    ],
)
def test_a_wrong_line_is_explained_and_changes_nothing(simulate, line, cause):
    display = simulate("pd-q")
    before = display.state()
    answer = display.try_control(line)[-1]
    assert answer.startswith("error: ")
    assert cause in answer
    assert display.state() == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--dialect", "auto"], "--dialect must name"),
        (["--dialect", "pdx"], "pd-q"),
        (["--pty", "tty"], "either --listen"),
        (["--id", "3-1"], "1 to 255"),
        (["--count", "2001"], "1 to 2000"),
        (["--framing", "sized"], "use one of: header"),
        (["--baud", "9601"], "9601"),
        (["--warm-up", "soon"], "--warm-up"),
        (["--standby", "deep"], "answers, power-on, silent, closed"),
        (["--wake-time", "1s"], "--wake-listen"),
        (["--fault", "nope"], "unknown fault"),
        (["volume=loud"], "volume must be a number"),
    ],
)
def test_a_wrong_flag_is_bad_usage(cli, flags, cause):
    done = cli("simulate", "--dialect", "pd-q", "--listen", "127.0.0.1:0", *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


def test_a_port_in_use_is_named(cli, simulate):
    link = simulate("pd-q").link
    done = cli("simulate", "--dialect", "pd-q", "--listen", link)
    assert done.returncode == 1
    assert f"{link}: Address already in use" in done.stderr
