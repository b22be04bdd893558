import os
import tempfile

import pytest

from tests.support.calc import engine, office
from xlportfolio.excel import buttons, native


@pytest.fixture(scope="module")
def libreoffice(tmp_path_factory):
    """One for each module, since it keeps a quarter of a core busy even with nothing to do."""
    if office.uno is None:
        assert not os.environ.get("XLPORTFOLIO_NEEDS_LIBREOFFICE"), "LibreOffice is not installed"
        pytest.skip("the live tests need LibreOffice: apt-get install libreoffice-calc python3-uno")
    with office.started(tmp_path_factory.mktemp("libreoffice")) as running:
        yield running


@pytest.fixture
def calc(libreoffice, tmp_path, monkeypatch):
    """LibreOffice with no document open, and scratch files kept apart from other tests'."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield libreoffice
    for document in libreoffice.documents:
        document.close(True)


@pytest.fixture
def app(request, calc, monkeypatch):
    mac = getattr(request, "param", "windows") == "mac"
    monkeypatch.setattr(native, "on_mac", lambda: mac)
    return engine.attach(calc, mac)


@pytest.fixture
def press(app):
    """Press a button, and return the message that it ends with, if any."""

    def press(action, book=None):
        app.impl.alerts.clear()
        buttons.perform(app, action, book.name if book else "")
        return "\n".join(app.impl.alerts)

    return press
