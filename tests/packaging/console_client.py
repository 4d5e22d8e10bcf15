"""What a browser does with the console of an installed gateway."""

import contextlib
import http.client
import json

from harness import PATIENCE


class Console:
    """Waits until `gateway` tells its console's address. Requests come from `source`, and carry `headers`."""

    def __init__(self, gateway, headers=(), source="127.0.0.1"):
        self.address = gateway.wait_for("console is at http://").partition("http://")[2].partition("/")[0]
        self.headers = dict(headers)
        self.source = source

    def ask(self, method, path, body=None):
        """Returns the status and the text."""
        connection = http.client.HTTPConnection(self.address, timeout=PATIENCE, source_address=(self.source, 0))
        with contextlib.closing(connection):
            connection.request(
                method, path, body and json.dumps(body), {"Content-Type": "application/json", **self.headers}
            )
            response = connection.getresponse()
            return response.status, response.read().decode()

    def add(self, display):
        """Loads the page, and adds the display as "lobby"."""
        status, page = self.ask("GET", "/")
        assert (status, "<title>sicp2mqtt</title>" in page) == (200, True)
        status, answer = self.ask("POST", "/api/displays", {"key": "lobby", "link": display.link})
        assert status == 201, answer

    def keys(self):
        return [display["key"] for display in json.loads(self.ask("GET", "/api/displays")[1])]
