"""A service that puts sensors exactly where a test wants them, and misbehaves on request."""

import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.sax.saxutils import escape


def element(name, content):
    return f"<t:{name}>{content}</t:{name}>"


def sensor(name, x, y, radius, enabled=("AUDIO",), assigned="true"):
    fields = [("id", escape(name)), ("capabilities", "SPARE"), ("radius", radius), ("assigned", assigned)]
    fields += [("zone", "z"), ("x", x), ("y", y), *(("enabled", each) for each in enabled)]
    return element("sensors", "".join(element(*field) for field in fields))


def envelope(body):
    return (
        "<?xml version='1.0' encoding='UTF-8'?>\n"
        '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:t="urn:sensordeploy">'
        f"<s:Body>{body}</s:Body></s:Envelope>"
    ).encode()


def result(status, number=None, *parts):
    content = element("status", status) + (element("id", number) if number else "") + "".join(parts)
    return envelope(element("getCurrentDeploymentResponse", element("getCurrentDeploymentResult", content)))


def fault(text):
    return envelope(f"<s:Fault><faultcode>s:Server</faultcode><faultstring>{text}</faultstring></s:Fault>")


def http(body, status=200):
    return b"HTTP/1.0 %d Text\r\nContent-Length: %d\r\n\r\n%s" % (status, len(body), body)


class MockService(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/service"
        self.headers = []
        self.unless_ids = []
        self.answer = None  # when set, these bytes are the whole answer
        self.hold = False  # keep the connection open after the answer, until the mod closes it
        self.number, self.parts = 0, ()

    def deploy(self, *parts, number=None):
        self.number, self.parts = number or self.number + 1, parts

    def answer_to(self, unless_id):
        if self.answer is not None:
            return self.answer
        if not self.number:
            return http(result("NONE"))
        if unless_id == self.number:
            return http(result("UNCHANGED", self.number))
        return http(result("OPTIMAL", self.number, *self.parts))


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = self.rfile.read(int(self.headers["Content-Length"]))
        found = re.search(rb"<unlessId>(\d+)<", request)
        unless_id = found and int(found[1])
        self.server.headers.append(self.headers)
        self.server.unless_ids.append(unless_id)
        hold = self.server.hold
        with suppress(ConnectionError):  # the mod hangs up on an answer that it refuses
            self.wfile.write(self.server.answer_to(unless_id))
            if hold:
                self.rfile.read()


@contextmanager
def running_mock():
    with MockService() as service:
        threading.Thread(target=service.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield service
        finally:
            service.shutdown()
