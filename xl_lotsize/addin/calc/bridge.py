"""Calc's end of the pipe to xl-lotsize.

A copy runs in LibreOffice's own Python, which may be as old as 3.8 and has none of our packages.
"""

from __future__ import annotations

import json
import os
import struct
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

READY = b"xl-lotsize is ready"
#: The name of a call that the worker answers with no work.
PING = "PING"

_ERROR = "#VALUE!"
#: Calc keeps an error as a NaN that carries its code, and 519 is #VALUE!.
_TRUE_ERROR = struct.unpack("<d", struct.pack("<Q", 0x7FF8_0000_0000_0000 + 519))[0]
#: Without a pause after a failed start, each of a thousand cells would wait for its own.
_PAUSE_SECONDS = 5


class Worker:
    """One process that answers every cell. It ends when its pipe closes, as it does with Calc."""

    def __init__(self, python: str, log: str) -> None:
        self._python = python
        self._log = Path(log)
        self._process: subprocess.Popen[bytes] | None = None
        self._next_start = 0.0

    def ask(self, formula: str, cells: Any) -> Any:
        """Return a value or rows, in the form that Basic takes."""
        request = json.dumps([formula, cells]).encode() + b"\n"
        reply = self._exchange(request) or self._exchange(request)
        if not reply:
            mend = "Run: xl-lotsize addin check --host calc"
            return ((_TRUE_ERROR, f"The Python behind xl-lotsize does not answer. {mend}"),)
        answer = json.loads(reply, parse_int=float)
        if not isinstance(answer, list):
            return answer
        if answer[0][0] == _ERROR:
            answer[0][0] = _TRUE_ERROR
        return tuple(map(tuple, answer))

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError):
                process.communicate()

    def _exchange(self, request: bytes) -> bytes:
        with suppress(OSError):
            process = self._process or self._start()
            if process and process.stdin and process.stdout:
                process.stdin.write(request)
                process.stdin.flush()
                reply = process.stdout.readline()
                if reply.endswith(b"\n"):
                    return reply
        self.stop()
        return b""

    def _start(self) -> subprocess.Popen[bytes] | None:
        if time.monotonic() < self._next_start:
            return None
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                # -I would also hide a package installed with `pip install --user`.
                [self._python, "-E", "-P", "-m", "xl_lotsize.addin.calc.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=self._log.parent,
                env={k: v for k, v in os.environ.items() if not k.startswith("PYTHON")},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        # Whatever comes first was printed by something else as Python started.
        if any(line.strip() == READY for line in self._process.stdout or ()):
            return self._process
        self._next_start = time.monotonic() + _PAUSE_SECONDS
        return None
