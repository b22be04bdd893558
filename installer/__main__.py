"""python -m installer DIR [PYTHON_ZIP]"""

import argparse
import tempfile
from pathlib import Path

from installer.pack import pack
from installer.payload import assemble

parser = argparse.ArgumentParser(prog="bash .ci/installer")
parser.add_argument("folder", type=Path, help="where xlportfolio-setup.exe goes")
parser.add_argument(
    "python", type=Path, nargs="?", help="python.org's embeddable zip of Python 3.12, for 64 bits"
)
options = parser.parse_args()
options.folder.mkdir(parents=True, exist_ok=True)
setup = options.folder.resolve() / "xlportfolio-setup.exe"
with tempfile.TemporaryDirectory() as scratch:
    payload = Path(scratch, "payload")
    pack(payload, assemble(payload, Path(scratch), options.python), setup)
print(f"Wrote {setup}, {setup.stat().st_size / 1e6:.1f} MB")
