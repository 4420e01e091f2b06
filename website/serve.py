"""Serve the built site on this machine only: `python -m website.serve [PORT]`."""

import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from typing import ClassVar

from .repository import ROOT

SITE = ROOT / "_build" / "html"


class SiteHandler(SimpleHTTPRequestHandler):
    # Windows takes these from its registry, where they are often wrong; browsers insist on them.
    extensions_map: ClassVar[dict[str, str]] = {  # type: ignore[misc]
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
        ".webp": "image/webp",
    }

    def log_message(self, *_: object, **__: object) -> None:
        """Stay quiet, so that the address remains on screen."""


def main(port: int) -> None:
    if not (SITE / "index.html").exists():
        sys.exit("The site is not built yet. Run `make site` or `jupyter-book build .` first.")
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), partial(SiteHandler, directory=str(SITE)))
    except OSError as error:
        sys.exit(f"Cannot use port {port} ({error.strerror}). Try `make serve PORT={port + 1}`.")
    print(f"The book is at http://localhost:{server.server_port}/ (Ctrl+C stops it)", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 8000)
