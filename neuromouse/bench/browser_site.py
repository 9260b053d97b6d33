"""A small web site on this machine. Its pages report what they show, in place of a user's eyes."""

from __future__ import annotations

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qsl

_FRAME = """<!doctype html><meta charset="utf-8"><title>Garden club</title>
<body style="font: 18px sans-serif; margin: 60px 25%">{body}<script>
setInterval(() => {{
  const places = {{}}, top = screenY + outerHeight - innerHeight;
  for (const each of document.querySelectorAll("[id]")) {{
    const box = each.getBoundingClientRect();
    places[each.id] = [screenX + box.x, top + box.y, box.width, box.height].map(Math.round);
  }}
  const seen = {{path: location.pathname, scrolled: scrollY, places}};
  seen.focus = document.activeElement.id;
  navigator.sendBeacon("/seen", JSON.stringify(seen));
}}, 300);
</script>"""
_PAGES = {
    "/": """<h1>Garden club</h1><p><a id="link" href="/news">News from the garden</a></p>
<form method="post" action="/join"><p>Name <input id="name" name="name" size="30"></p>
<p>Email <input id="email" name="email" size="30"></p><button id="send">Send</button></form>""",
    "/news": "<h1>News</h1>" + "<p>The pears are nearly ready, and the beans are tall.</p>" * 80,
    "/join": "<h1>Thank you</h1>",
}


class Site(ThreadingHTTPServer):
    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.seen: dict[str, Any] = {}
        self.form: dict[str, str] | None = None


class _Handler(BaseHTTPRequestHandler):
    server: Site

    def do_GET(self) -> None:
        page = _FRAME.format(body=_PAGES.get(self.path, "")).encode()
        self.send_response(200 if self.path in _PAGES else 404)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Length", str(len(page)))
        self.end_headers()
        self.wfile.write(page)

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        if self.path == "/seen":
            self.server.seen = json.loads(body)
        else:
            self.server.form = dict(parse_qsl(body))
        self.do_GET()

    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def serving() -> Iterator[Site]:
    with Site() as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        try:
            yield site
        finally:
            site.shutdown()
