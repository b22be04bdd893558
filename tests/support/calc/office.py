"""Starting LibreOffice, and talking to it over a local pipe."""

import contextlib
import importlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

PIPE_VARIABLE = "XLPORTFOLIO_TEST_PIPE"
_RUN_MACROS = 4


def load_uno():
    """LibreOffice's Python bridge, which Debian keeps outside any virtual environment."""
    sys.path.append("/usr/lib/python3/dist-packages")
    try:
        return importlib.import_module("uno") if shutil.which("soffice") else None
    except ImportError:
        return None
    finally:
        sys.path.pop()


uno = load_uno()


def properties(**values):
    found = []
    for name, value in values.items():
        found.append(uno.createUnoStruct("com.sun.star.beans.PropertyValue"))
        found[-1].Name, found[-1].Value = name, value
    return tuple(found)


class Office:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        self.desktop = context.ServiceManager.createInstanceWithContext(
            "com.sun.star.frame.Desktop", context
        )
        self._toolkit = context.ServiceManager.createInstance("com.sun.star.awt.Toolkit")

    @property
    def documents(self):
        return [document for document in self.desktop.Components if hasattr(document, "Sheets")]

    def open(self, path):
        path = Path(path)
        options = {
            "Hidden": True,
            "MacroExecutionMode": _RUN_MACROS,
            "AsTemplate": path.suffix == ".xltx",
        }
        if path.suffix == ".xlam":  # Application.Run does not find a hidden document
            options |= {"FilterName": "Calc MS Excel 2007 VBA XML", "Hidden": False}
        return self.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(**options))

    def _make_active(self, document):
        """VBA's ActiveWorkbook is the last one shown. Calc crashes if it draws during our calls."""
        frame = document.CurrentController.Frame
        frame.ContainerWindow.setVisible(True)
        frame.activate()
        self._toolkit.processEventsToIdle()
        frame.ContainerWindow.setVisible(False)
        self._toolkit.processEventsToIdle()

    def run_macro(self, document, module, name, *arguments):
        """Run it with the workbook that was opened last as the active one."""
        self._make_active(max(self.documents, key=lambda each: int(each.RuntimeUID)))
        libraries = document.BasicLibraries
        [library] = (n for n in libraries.ElementNames if libraries.getByName(n).hasByName(module))
        address = f"vnd.sun.star.script:{library}.{module}.{name}?language=Basic&location=document"
        return document.ScriptProvider.getScript(address).invoke(arguments, (), ())[0]


def save(document, path):
    document.storeToURL(Path(path).as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
    return path


@contextlib.contextmanager
def started(folder):
    pipe = f"xlportfolio{os.getpid()}{folder.name}"
    command = [
        *("soffice", "--headless", "--norestore", "--nologo"),
        *(
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            f"--accept=pipe,name={pipe};urp;",
        ),
    ]
    environment = os.environ | {PIPE_VARIABLE: pipe}
    process = subprocess.Popen(
        command, env=environment, start_new_session=True, stderr=subprocess.DEVNULL
    )
    try:
        yield wait_for(lambda: _connect(pipe))
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _connect(pipe):
    not_yet = ("com.sun.star.connection.NoConnectException", "com.sun.star.lang.DisposedException")
    with contextlib.suppress(*map(uno.getClass, not_yet)):
        return Office(pipe)


def wait_for(condition, tries=1200):
    for _ in range(tries):
        if found := condition():
            return found
        time.sleep(0.1)
    raise TimeoutError("LibreOffice did not get there")
