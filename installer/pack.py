"""Packing a payload with NSIS."""

import subprocess
import tempfile
from pathlib import Path

MOST_BYTES = 100_000_000


def pack(payload: Path, version: str, setup: Path, compressed: bool = True) -> None:
    """Write the installer `setup`. Tests pack an older version without compressing it."""
    with tempfile.TemporaryDirectory() as scratch:
        removals = Path(scratch, "removals.nsh")
        removals.write_text("\n".join(_removals(payload)), encoding="utf-8-sig")
        size = sum(path.stat().st_size for path in payload.rglob("*"))
        names = {"PAYLOAD": payload, "VERSION": version, "SETUP": setup, "REMOVALS": removals}
        names |= {"KILOBYTES": size // 1024, **({"COMPRESSED": 1} if compressed else {})}
        defines = [f"-D{name}={value}" for name, value in names.items()]
        script = Path(__file__).with_name("setup.nsi")
        subprocess.run(["makensis", "-V2", "-WX", *defines, script], check=True)
    if compressed and setup.stat().st_size > MOST_BYTES:
        raise SystemExit(f"{setup} is larger than {MOST_BYTES:,} bytes.")


def _removals(payload: Path) -> list[str]:
    """Each file by its name, so that whatever else is in the folder stays. Folders come last."""
    lines = []
    for path in sorted(payload.rglob("*"), reverse=True):
        name = "$INSTDIR\\" + str(path.relative_to(payload)).replace("/", "\\").replace("$", "$$")
        if path.is_file():
            lines.append(f'Delete "{name}"')
            continue
        if any(path.glob("*.py")):
            lines.append(f'RMDir /r "{name}\\__pycache__"')
        lines.append(f'RMDir "{name}"')
    return lines
