"""The GIL, Ctrl-C, forks, and the command in the wheel."""

import multiprocessing
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path

import momex
import pytest

MODEL = "X ~ normal(mean=1, sd=0.1); Y = sin(X)"
COMMAND = Path(sysconfig.get_path("scripts")) / "momex"
# Each would take minutes.
LONG_CALLS = {
    "trials": f"momex.propagate({MODEL!r}, trials=1e12)",
    "claims": """momex.check('index i in 1..9999; X ~ beta(alpha=a, beta=b); check central(X^2 + i*X, 12) == 0')""",
    "rows": "momex.propagate(sum(momex.normal(mean=1, sd=1) for _ in range(300)) ** 2 * range(1_000_000))",
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_the_work(name: str) -> None:
    code = f"""import momex, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
# The timer's thread runs only if the GIL is released.
threading.Timer(2, signal.raise_signal, [signal.SIGINT]).start()
try:
    {LONG_CALLS[name]}
except KeyboardInterrupt:
    # Work that went on in the background would keep this loop going.
    before = -1
    while time.process_time() - before > 0.005:
        before = time.process_time()
        time.sleep(0.3)
    print(momex.check("check 1 == 1").passed)"""
    done = subprocess.run(
        [sys.executable, "-c", code],
        capture_output=True,
        text=True,
        timeout=60,
        check=True,
    )
    assert (done.stdout, done.stderr) == ("True\n", "")


def test_threads_get_the_same_results() -> None:
    found: list[object] = []
    threads = [
        threading.Thread(target=lambda: found.append(momex.propagate(MODEL).outputs))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [momex.propagate(MODEL).outputs] * 4


def test_a_forked_process_can_propagate() -> None:
    expected = momex.propagate(MODEL).outputs
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(momex.propagate, [MODEL]).get(60).outputs == expected


@pytest.mark.parametrize(
    ("claim", "status"), [("1 == 1", 0), ("1 == 2", 1), ("1 ==", 2)]
)
def test_the_command_has_its_exit_statuses(claim: str, status: int) -> None:
    done = subprocess.run(
        [COMMAND, "check", "-e", f"check {claim}"], capture_output=True, check=False
    )
    assert done.returncode == status and b"Traceback" not in done.stderr


def test_the_command_has_the_packages_version() -> None:
    assert (
        subprocess.check_output([COMMAND, "--version"], text=True)
        == f"momex {momex.__version__}\n"
    )


def test_ctrl_c_stops_the_command() -> None:
    # A shell's background job would pass on that SIGINT is ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [COMMAND, "propagate", "-e", MODEL, "--trials", "1e12"]
    ) as process:
        try:
            signal.signal(signal.SIGINT, previous)
            time.sleep(2)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == -signal.SIGINT
        finally:
            process.kill()
