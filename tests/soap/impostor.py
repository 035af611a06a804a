"""Something else at the service's address."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from scripts.write_wsdl import FILE


@contextmanager
def impostor(status, body, description=None, tls=None, received=None, location=None):
    """Serves our WSDL, or `description`, and answers every call alike. With a `location`, it is a proxy."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.reply(*((status, body) if location else (200, description or FILE.read_bytes())))

        def do_POST(self):
            request = self.rfile.read(int(self.headers["Content-Length"]))
            if received is not None:
                received.append(request)
            self.reply(status, body)

        def reply(self, code, data):
            self.send_response(code)
            if location:
                self.send_header("Location", location + "?wsdl" * ("?" in self.path))
            self.end_headers()
            self.wfile.write(data)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
