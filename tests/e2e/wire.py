"""What the tests of the command line and of detection know about the wire, apart from the gateway's own code."""

import functools
import operator

import pytest

FRAMINGS = {"header": "pd-q", "sized": "philips", "sized-no-group": "philips"}
GET_POWER = {"header": "A6 01 00 00 00 03 01 19 BC", "sized": "05 01 00 19 1D", "sized-no-group": "04 01 19 1C"}
POWER_ON = {"header": "A6 01 00 00 00 04 01 18 02 B8", "sized": "06 01 00 18 02 1D", "sized-no-group": "05 01 18 02 1E"}
OPCODE_AT = {"header": 7, "sized": 3, "sized-no-group": 2}
# The opcodes that are gets in every known family.
HARMLESS = {0x19, 0x15, 0xA1, 0xA2, 0xAD, 0x33, 0x35, 0x45, 0x1D, 0x2F, 0x23, 0xA4, 0xB7}

each_framing = pytest.mark.parametrize("framing", FRAMINGS)
each_link = pytest.mark.parametrize("pty", [False, True], ids=["tcp", "serial"])


def start_in(simulate, framing, *flags, **options):
    """A simulated display that speaks this framing."""
    return simulate(FRAMINGS[framing], "--framing", framing, *flags, **options)


def is_foreign_get_power(frame, framing):
    """A display without the group byte reads that byte as the opcode 00, which is a status and no command."""
    return (framing, frame) == ("sized-no-group", GET_POWER["sized"])


def opcodes(display, framing="header", since=0):
    """The opcodes of the requests that were sound frames to the display, but for the search for its framing."""
    frames = [f for f in display.frames(since) if f["arrow"] == "<-" and not f["meaning"].startswith("no frame")]
    requests = [bytes.fromhex(f["hex"]) for f in frames if not is_foreign_get_power(f["hex"], framing)]
    return [r[OPCODE_AT[framing]] for r in requests if functools.reduce(operator.xor, r) == 0]


def writes_sent(display, framing="header"):
    """The requests that are neither a get of the display's dialect nor one of detection's."""
    sets = [frame for frame in display.sets() if not is_foreign_get_power(frame, framing)]
    return [frame for frame in sets if bytes.fromhex(frame)[OPCODE_AT[framing]] not in HARMLESS]
