"""The sockets of a running process, from /proc."""

import contextlib
from pathlib import Path

LISTENING = "0A"
ESTABLISHED = "01"
TABLE_READS = 5


def _socket_inodes(process):
    targets = []
    for link in Path(f"/proc/{process.pid}/fd").iterdir():
        # A file can be closed after it was listed.
        with contextlib.suppress(FileNotFoundError):
            targets.append(str(link.readlink()))
    return {target[len("socket:[") : -1] for target in targets if target.startswith("socket:[")}


def _tcp_sockets(process):
    found = {}
    for table in Path(f"/proc/{process.pid}/net").glob("tcp*"):
        for row in table.read_text().splitlines()[1:]:
            _, local, remote, state, *_, inode = row.split()[:10]
            if state == LISTENING:
                found[inode] = ("listening", int(local.partition(":")[2], 16))
            elif state == ESTABLISHED:
                found[inode] = ("connected", int(remote.partition(":")[2], 16))
    return found


def open_sockets(process):
    """Sorted, for each socket: ("listening", its port), ("connected", its peer's port) or ("other", 0)."""
    inodes = _socket_inodes(process)
    known = {}
    # The kernel writes its table in pieces, and repeats or skips rows while other sockets come and go.
    for _ in range(TABLE_READS):
        known |= _tcp_sockets(process)
        if inodes <= known.keys():
            break
    return sorted(known.get(inode, ("other", 0)) for inode in inodes & _socket_inodes(process))


def listening_ports(process):
    return [port for kind, port in open_sockets(process) if kind == "listening"]
