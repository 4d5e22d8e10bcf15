"""Home Assistant's pages in headless Chromium, through the DevTools protocol."""

import base64
import json
import os
import time

import websocket
from hass import URL

from harness import PATIENCE, Process

# Every element of the page, those in shadow roots too.
ELEMENTS = """
const all = (root) => [...root.querySelectorAll("*")].flatMap((e) => [e, ...(e.shadowRoot ? all(e.shadowRoot) : [])]);
"""


class Browser(Process):
    def __init__(self, folder, tokens):
        flags = [
            "--headless",
            "--disable-gpu",
            "--disable-background-networking",
            "--no-proxy-server",
            "--hide-scrollbars",
        ]
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        places = ["--remote-debugging-port=0", f"--user-data-dir={folder}"]
        super().__init__("chromium", ["chromium", *flags, *as_root, *places, "about:blank"])
        address = self.wait_for("DevTools listening on ").split()[-1]
        self._socket = websocket.create_connection(address, timeout=2 * PATIENCE, suppress_origin=True)
        self._session = {}
        target = self._send("Target.createTarget", url="about:blank")
        self._session = self._send("Target.attachToTarget", flatten=True, **target)
        stored = {**tokens, "hassUrl": URL, "clientId": URL + "/", "expires": (time.time() + 3600) * 1000}
        self._send("Page.enable")
        self._send(
            "Page.addScriptToEvaluateOnNewDocument",
            source=f"localStorage.hassTokens = {json.dumps(json.dumps(stored))};"
            """localStorage.dockedSidebar = '"always_hidden"';""",
        )

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": 1, "method": method, "params": params, **self._session}))
        while "id" not in (reply := json.loads(self._socket.recv())):
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def open(self, path, width, height):
        self._send("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self._send("Page.navigate", url=URL + path)

    def each(self, selector, expression):
        """A JavaScript expression's value for each element `e` that the selector matches."""
        script = f"{{ {ELEMENTS} all(document).filter((e) => e.matches({selector!r})).map((e) => {expression}) }}"
        return self._send("Runtime.evaluate", expression=script, returnByValue=True)["result"].get("value")

    def photograph(self, path):
        path.write_bytes(base64.b64decode(self._send("Page.captureScreenshot")["data"]))

    def close(self):
        self._socket.close()
        super().close()
