"""A service that puts sensors exactly where a test wants them, and misbehaves on request."""

import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree
from xml.sax.saxutils import escape

FOOTPRINT = re.compile(rb"<t:footprint>.*?</t:footprint>")


def element(name, content):
    return f"<t:{name}>{content}</t:{name}>"


def sensor(name, x, y, radius, enabled=("AUDIO",), assigned="true", footprint=None):
    fields = [("id", escape(name)), ("capabilities", "SPARE"), ("radius", radius), ("assigned", assigned)]
    fields += [("zone", "z"), ("x", x), ("y", y), *(("enabled", each) for each in enabled)]
    fields += [("footprint", footprint)] if footprint else []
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


def fault(text, code="Server"):
    return envelope(f"<s:Fault><faultcode>s:{code}</faultcode><faultstring>{text}</faultstring></s:Fault>")


RECEIPT = envelope(element("reportDetectionsResponse", element("reportDetectionsResult", "")))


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
        self.is_released = False  # it knows neither revisions nor reports, and leaves footprints out
        self.refusals = 0
        self.reports = []  # the source and the detections of each, as they were sent
        self.report_answer = http(RECEIPT)

    def deploy(self, *parts, number=None):
        self.number, self.parts = number or self.number + 1, parts

    def answer_to(self, request):
        is_report, has_revision = b"<reportDetections" in request, b"<revision>2<" in request
        if self.is_released and (is_report or has_revision):
            self.refusals += 1
            unknown = 'operation "reportDetections"' if is_report else 'field "revision"'
            return http(fault(f"unknown {unknown}", "Client"), 500)
        if is_report:
            source, *detections = ElementTree.fromstring(request)[0][0]
            fields = [{each.tag.partition("}")[2]: each.text for each in one} for one in detections]
            self.reports.append((source.text, fields))
            return self.report_answer
        found = re.search(rb"<unlessId>(\d+)<", request)
        self.unless_ids.append(found and int(found[1]))
        answer = self._deployment(self.unless_ids[-1])
        return answer if has_revision else http(FOOTPRINT.sub(b"", answer.partition(b"\r\n\r\n")[2]))

    def _deployment(self, unless_id):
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
        self.server.headers.append(self.headers)
        hold = self.server.hold and b"<reportDetections" not in request
        with suppress(ConnectionError):  # the mod hangs up on an answer that it refuses
            self.wfile.write(self.server.answer_to(request))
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
