"""A reverse proxy that serves the console under a path prefix, which it takes off as ingress and nginx do."""

import contextlib
import http.client
import http.server
import threading

PREFIX = "/api/hassio_ingress/Ab-3_x"


class _Forwarder(http.server.BaseHTTPRequestHandler):
    def forward(self):
        if not self.path.startswith(PREFIX + "/"):
            self.send_error(404)
            return
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        gateway = http.client.HTTPConnection("127.0.0.1", self.server.gateway_port)
        with contextlib.closing(gateway), contextlib.suppress(ConnectionError, http.client.IncompleteRead):
            gateway.request(self.command, self.path.removeprefix(PREFIX), body or None, dict(self.headers))
            response = gateway.getresponse()
            self.send_response_only(response.status)
            for name, value in response.getheaders():
                if name.lower() not in ("connection", "transfer-encoding"):
                    self.send_header(name, value)
            self.end_headers()
            while piece := response.read1():
                self.wfile.write(piece)

    do_GET = do_POST = do_PUT = do_DELETE = forward  # noqa: N815


class PrefixProxy(http.server.ThreadingHTTPServer):
    name = "proxy"
    request_queue_size = 64

    def __init__(self, gateway_port):
        super().__init__(("127.0.0.1", 0), _Forwarder)
        self.gateway_port = gateway_port
        self.url = f"http://127.0.0.1:{self.server_port}{PREFIX}/"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def tail(self):
        return self.url

    def close(self):
        self.shutdown()
        self.server_close()
