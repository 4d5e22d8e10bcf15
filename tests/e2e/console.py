"""A client of the console's API. It holds every answer and every event to gateway/web/openapi.yaml."""

import contextlib
import dataclasses
import http.client
import json
import re
import socket
import threading

import jsonschema
import yaml

from harness import PATIENCE, wait_until
from harness.process import ROOT, Record

OPENAPI_FILE = ROOT / "gateway" / "web" / "openapi.yaml"
OPENAPI = yaml.safe_load(OPENAPI_FILE.read_text(encoding="utf-8"))
METHODS = ("get", "post", "put", "delete")


def validate(value, schema):
    jsonschema.Draft202012Validator({**schema, "components": OPENAPI["components"]}).validate(value)


def check_answer(method, path, answer):
    """What the file does not list must be refused."""
    level = "[^/]+"
    operations = (item for name, item in OPENAPI["paths"].items() if re.fullmatch(name.replace("{key}", level), path))
    responses = next(operations, {}).get(method.lower(), {}).get("responses", {})
    response = responses.get(str(answer.status))
    if not response:
        assert answer.status >= 400, f"openapi.yaml has no {answer.status} for {method} {path}"
        response = {"$ref": "#/components/responses/Error"}
    if "$ref" in response:
        response = OPENAPI["components"]["responses"][response["$ref"].rpartition("/")[2]]
    if "content" not in response:
        assert answer.body == b""
        return
    media = answer.headers["Content-Type"].partition(";")[0]
    assert media in response["content"]
    if media == "application/json":
        validate(answer.json, response["content"][media]["schema"])


@dataclasses.dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.text)


class Events(Record):
    """A stream that is being read. Its items are (name, data)."""

    def __init__(self, connection):
        super().__init__()
        self._socket = connection.sock
        self._response = connection.getresponse()
        assert (self._response.status, self._response.headers["Content-Type"]) == (200, "text/event-stream")
        self._socket.settimeout(None)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        name = None
        with contextlib.suppress(OSError, http.client.HTTPException):
            for line in self._response:
                field, _, value = line.decode().partition(": ")
                if field == "event":
                    name = value.strip()
                elif field == "data" and value.endswith("\n"):
                    self.add((name, json.loads(value)))
        self.end()

    def mark(self):
        return len(self.items)

    def wait_for(self, name, matches=lambda _: True, since=0):
        index = self.find(lambda item: item[0] == name and matches(item[1]), since, PATIENCE)
        assert index is not None, f"no such {name} event among {self.items[since:][-10:]}"
        return self.items[index][1]

    def close(self):
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._reader.join()
        self._response.close()
        self._socket.close()
        for name, data in self.items:
            if name not in ("synced", "ping"):
                validate(data, {"$ref": f"#/components/schemas/{name.title()}"})


class Console:
    """Sends the token, if there is one. A body that is not bytes goes as JSON. A header that is None is left out."""

    name = "console"

    def __init__(self, gateway, token=None):
        self.gateway = gateway
        self.token = token
        self.port = int(re.search(r":(\d+)/$", gateway.lines[gateway.index_of("the console is at ")])[1])
        self.url = f"http://127.0.0.1:{self.port}"
        self._open = contextlib.ExitStack()
        self._last = None

    def send(self, method, path, body=None, headers=None, source="127.0.0.1"):
        """Returns the connection, on which the answer is still to be read."""
        headers = {"Authorization": self.token and f"Bearer {self.token}", **(headers or {})}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, 4 * PATIENCE, (source, 0))
        self._open.callback(connection.close)
        payload = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        connection.request(method, path, payload, {name: text for name, text in headers.items() if text is not None})
        return connection

    def receive(self, connection):
        with contextlib.closing(connection):
            response = connection.getresponse()
            self._last = Answer(response.status, response.headers, response.read())
            return self._last

    def request(self, method, path, body=None, **options):
        answer = self.receive(self.send(method, path, body, **options))
        if path.startswith(("/api/", "/metrics")):
            check_answer(method, path.partition("?")[0], answer)
        return answer

    def call(self, method, path, body=None, status=200, **options):
        """The JSON of an answer that must have this status."""
        answer = self.request(method, path, body, **options)
        assert answer.status == status, answer.text
        return answer.json if answer.body else None

    def get(self, path, **options):
        return self.call("GET", path, **options)

    def set(self, key, **values):
        return self.call("POST", f"/api/displays/{key}/set", values)

    def wait_state(self, key, name, value):
        wait_until(
            lambda: self.get(f"/api/displays/{key}")["state"].get(name) == value, f"{key} to have {name}={value}"
        )

    def events(self, **options):
        """A stream that has delivered the present state."""
        stream = Events(self.send("GET", "/api/events", **options))
        self._open.callback(stream.close)
        stream.wait_for("synced")
        return stream

    def tail(self):
        return repr(self._last)[:2000]

    def close(self):
        self._open.close()
