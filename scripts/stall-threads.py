#!/usr/bin/env python3
"""Runs a command, and keeps stopping some threads of the browsers that it starts. Linux only.

A race that a busy machine shows once in hundreds of frames then shows within a few. --threads narrows down which
thread causes it.
It is Python because Node cannot call ptrace.
"""
import argparse
import ctypes
import os
import random
import re
import subprocess
import sys
import time
from pathlib import Path

PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 0x4206, 0x4207
WAIT_FOR_THREADS = 0x40000000
SECONDS_BETWEEN_SEARCHES = 0.3

ptrace = ctypes.CDLL(None).ptrace
ptrace.argtypes = [ctypes.c_long] * 4


def browser_threads(pid, is_in_browser=False):
    """Yields the id and the name of each thread of a browser among the descendants of `pid`."""
    try:
        is_in_browser = is_in_browser or re.match("chrom(?!edriver)|firefox", Path(f"/proc/{pid}/comm").read_text())
        for task in Path(f"/proc/{pid}/task").iterdir():
            if is_in_browser:
                yield int(task.name), (task / "comm").read_text().strip()
            for child in (task / "children").read_text().split():
                yield from browser_threads(child, is_in_browser)
    except OSError:
        pass  # The process has ended meanwhile.


def stop(thread):
    return ptrace(PTRACE_SEIZE, thread, 0, 0) == 0 and ptrace(PTRACE_INTERRUPT, thread, 0, 0) == 0


def resume(thread):
    # Poll, because waitpid does not report an ended main thread until the process's other threads are reported.
    for _ in range(2000):
        try:
            found, status = os.waitpid(thread, WAIT_FOR_THREADS | os.WNOHANG)
        except OSError:
            return
        if found:
            if os.WIFSTOPPED(status):
                is_own_stop = status >> 16
                ptrace(PTRACE_DETACH, thread, 0, 0 if is_own_stop else os.WSTOPSIG(status))
            return
        time.sleep(0.001)


def sleep_about(ms):
    time.sleep(ms / 1000 * random.uniform(0.3, 1.7))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", default=".", help="a pattern for the names of the threads")
    parser.add_argument("--share", type=float, default=0.3, help="how many of them are stopped each time, from 0 to 1")
    parser.add_argument("--stop", type=float, default=30, help="for how many milliseconds")
    parser.add_argument("--run", type=float, default=20, help="how many milliseconds pass between stops")
    parser.add_argument("command", nargs="+")
    options = parser.parse_args()

    child = subprocess.Popen(options.command)
    threads, searched_at, stops = [], 0, 0
    while child.poll() is None:
        if time.monotonic() - searched_at > SECONDS_BETWEEN_SEARCHES:
            threads = [thread for thread, name in browser_threads(child.pid) if re.search(options.threads, name)]
            searched_at = time.monotonic()
        stopped = [thread for thread in threads if random.random() < options.share and stop(thread)]
        stops += len(stopped)
        sleep_about(options.stop)
        for thread in stopped:
            resume(thread)
        sleep_about(options.run)
    if stops == 0:
        sys.exit("No thread was stopped. Check --threads, and that this system allows ptrace.")
    sys.exit(child.returncode)


main()
