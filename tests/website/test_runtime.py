import hashlib
import threading
import zipfile
from functools import partial
from http.server import ThreadingHTTPServer

import pytest

from website.runtime.fetch import RuntimeUnavailable, fetch_runtime
from website.serve import SiteHandler

CONTENT = b"pretend runtime"


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setenv("POPMODELS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("POPMODELS_RUNTIME_SOURCE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    folder = tmp_path / "source"
    folder.mkdir()
    (folder / "core.wasm").write_bytes(CONTENT)
    return folder


@pytest.fixture
def lock(source):
    """A lock whose official address is a local server."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SiteHandler, directory=str(source)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield {
        "version": "1",
        "url": f"http://127.0.0.1:{server.server_port}/",
        "carrier": {"requirement": "carrier==1", "folder": "inside/"},
        "files": {"core.wasm": hashlib.sha256(CONTENT).hexdigest()},
    }
    server.shutdown()
    server.server_close()


def test_the_official_address_fills_and_repairs_the_cache(lock):
    cached = fetch_runtime(lock) / "core.wasm"
    cached.write_bytes(b"damaged")
    assert (fetch_runtime(lock) / "core.wasm").read_bytes() == CONTENT


@pytest.mark.parametrize("kind", ["folder", "url"])
def test_a_chosen_source_is_checked_and_then_not_needed(kind, lock, source, monkeypatch):
    monkeypatch.setenv("POPMODELS_RUNTIME_SOURCE", str(source) if kind == "folder" else lock["url"])
    (source / "core.wasm").write_bytes(b"tampered")
    with pytest.raises(RuntimeUnavailable, match=r"core\.wasm does not match its SHA-256"):
        fetch_runtime(lock)
    (source / "core.wasm").write_bytes(CONTENT)
    fetch_runtime(lock)
    (source / "core.wasm").unlink()
    assert (fetch_runtime(lock) / "core.wasm").read_bytes() == CONTENT


def test_a_package_index_is_the_fallback(lock, source, monkeypatch):
    (source / "core.wasm").unlink()
    with zipfile.ZipFile(source / "carrier-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("inside/core.wasm", CONTENT)
        wheel.writestr(
            "carrier-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: carrier\nVersion: 1"
        )
        wheel.writestr("carrier-1.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(source))
    assert (fetch_runtime(lock) / "core.wasm").read_bytes() == CONTENT
