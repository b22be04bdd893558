"""A fresh Windows under Wine, whose user has a space, an accent and an apostrophe in her name."""

import contextlib
import json
import os
import subprocess
import threading
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

USER = "Zoë d'Arc"
_WINE, _SERVER = "/usr/lib/wine/wine64", "/usr/lib/wine/wineserver"


class Computer:
    def __init__(self, folder):
        self.drive = folder / "drive_c"
        self.home = self.drive / "users" / USER
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder.parent),
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(folder),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=;winemenubuilder.exe=d;winedbg.exe=d",
        }
        self.run("wineboot", "-i")
        self.run("winecfg", "-v", "win10")
        self.set(r"HKCU\Software\Wine\Drivers", "Graphics", "null")  # windows with no screen
        self.shut_down()

    def shut_down(self, how="-k"):
        for option in (how, "-w"):
            subprocess.run([_SERVER, option], env=self.environment, timeout=300)

    def path(self, path):
        """As Windows names it."""
        if path.is_relative_to(self.drive):
            return str(PureWindowsPath("C:/", path.relative_to(self.drive)))
        return str(PureWindowsPath("Z:/", path))

    def start(self, *command, folder=None):
        """Python under Wine needs pipes, and not files."""
        words = [self.path(word) if isinstance(word, Path) else word for word in command]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(
            [_WINE, *words],
            env=self.environment,
            cwd=folder or self.drive.parent.parent,
            bufsize=0,
            **pipes,
        )

    def run(self, *command, folder=None):
        """Waits for the program, and not for its pipes, which Wine's services may hold."""
        process, read = self.start(*command, folder=folder), ([], [])
        process.stdin.close()

        def drain(pipe, into):
            with pipe:
                while chunk := pipe.read(65536):
                    into.append(chunk)

        pairs = zip((process.stdout, process.stderr), read, strict=True)
        readers = [threading.Thread(target=drain, args=pair, daemon=True) for pair in pairs]
        for reader in readers:
            reader.start()
        status = process.wait(1500)
        for reader in readers:
            reader.join(2)
        out, err = (b"".join(chunks).decode("cp1252", "replace") for chunks in read)
        return SimpleNamespace(status=status, out=out, err=err)

    @contextlib.contextmanager
    def running(self, python, code):
        """A program that has run `code`, and stays until the block ends."""
        wait = "; import sys; print('ready', flush=True); sys.stdin.read()"
        with self.start(python, "-c", code + wait) as process:
            assert process.stdout.readline().strip() == b"ready"
            yield

    def set(self, key, name, text):
        value = ["/v", name] if name else ["/ve"]
        assert self.run("reg", "add", key, *value, "/d", text, "/f").status == 0

    def registry(self):
        """The user's part, as {key: {name: value}}. The default value is called @."""
        file = self.drive.parent.parent / "exported.reg"
        assert self.run("reg", "export", r"HKCU\Software", file, "/y").status == 0
        keys = {}
        for line in file.read_text("utf-16").splitlines():
            if line.startswith("["):
                values = keys[line[1:-1].removeprefix("HKEY_CURRENT_USER\\Software\\")] = {}
            elif line.startswith(('"', "@")):
                name, _, value = line.partition("=")
                values[name.strip('"')] = json.loads(value) if value[0] == '"' else value
        return keys

    def files(self):
        """All but Windows's own and the temporary ones."""
        found = (Path(folder, name) for folder, _, names in os.walk(self.drive) for name in names)
        return {
            path
            for path in found
            if not {"windows", "Temp"} & set(path.relative_to(self.drive).parts)
        }
