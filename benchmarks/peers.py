"""Other people's libraries, each in an environment of its own outside the repository.

    with LIBEMG.running(Path("their_side.py")) as call:
        seconds = call("time_features", "samples.npy")

`their_side.py` is a module of plain functions, run by the peer's Python. Arguments and results
travel as JSON, so arrays go by way of files.
"""

import json
import os
import runpy
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


class PeerError(Exception):
    """A peer could not be installed, or failed."""


@dataclass(frozen=True)
class Peer:
    name: str
    """Also the folder of its environment, so it should hold the version."""
    requirements: tuple[str, ...]
    python: str = sys.executable
    """The interpreter to make the environment with, such as `python3.12`."""

    def interpreter(self) -> Path:
        """The environment's Python. The first call installs it, under `$MYOBENCH_PEERS`."""
        root = Path(os.environ.get("MYOBENCH_PEERS", Path.home() / ".cache" / "myobench-peers"))
        folder = root / self.name
        python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
        receipt, wanted = folder / "installed.txt", "\n".join(self.requirements)
        if receipt.exists() and receipt.read_text() == wanted:
            return python
        if not shutil.which(self.python):
            raise PeerError(f"{self.name} needs {self.python}, which is not on the PATH")
        print(f"Installing {self.name} into {folder}. This happens once.", file=sys.stderr)
        for command in (
            [self.python, "-m", "venv", str(folder)],
            [str(python), "-m", "pip", "install", "--quiet", *self.requirements],
        ):
            if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
                raise PeerError(f"could not install {self.name}: `{' '.join(command)}` failed")
        receipt.write_text(wanted)
        return python

    @contextmanager
    def running(self, script: Path) -> Iterator[Callable[..., Any]]:
        """Start the peer once, and give a way to call the script's functions by name."""
        command = [str(self.interpreter()), __file__, str(script)]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, text=True, env=os.environ | ONE_THREAD, **pipes) as process:

            def call(function: str, *arguments: Any) -> Any:
                assert process.stdin is not None
                assert process.stdout is not None
                print(
                    json.dumps([function, arguments], default=str), file=process.stdin, flush=True
                )
                if not (reply := process.stdout.readline()):
                    raise PeerError(f"{self.name} stopped in {function}")
                return json.loads(reply)

            try:
                yield call
            finally:
                process.kill()


LIBEMG = Peer("libemg-2.0.3", ("libemg==2.0.3",))


def _serve(script: str) -> None:
    """The peer's end of `Peer.running`."""
    # Whatever the peer prints must not mix with the replies.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    functions = runpy.run_path(script)
    for line in sys.stdin:
        name, arguments = json.loads(line)
        print(json.dumps(functions[name](*arguments)), file=replies, flush=True)


if __name__ == "__main__":
    _serve(sys.argv[1])
