"""The far end of a `Worker`: jobs come in on standard input, and their messages go out on standard output."""

import gc
import os
import queue
import sys
import threading
import time
from typing import Any

from evacdesk.errors import EvacdeskError, describe_bug
from evacdesk.workflows.channel import Receiver, Sender

PROGRESS_INTERVAL = 0.05


def main() -> None:
    # Native libraries print to standard output, which must carry nothing but our messages.
    sender = Sender(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    jobs: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    last_report = (0.0, "")

    def progress(share: float, step: str) -> None:
        nonlocal last_report
        if step != last_report[1] or time.monotonic() - last_report[0] > PROGRESS_INTERVAL:
            last_report = (time.monotonic(), step)
            sender.send(("progress", (share, step)))

    # A full collection takes longer than a small job, so it waits until the answer is on its way.
    gc.set_threshold(50_000, 20, 1000)
    while True:
        job, forgets = jobs.get()
        try:
            sender.send(("done", job(progress)))
        except EvacdeskError as error:
            sender.send(("refused", error))
        except Exception as error:
            sender.send(("failed", describe_bug(error)))
        if forgets:
            sender.forget()
        gc.collect(2 if forgets else 1)


def _listen(jobs: "queue.Queue[Any]") -> None:
    """The process ends with its parent, even in the middle of a job."""
    receiver = Receiver(sys.stdin.buffer)
    try:
        while True:
            jobs.put(receiver.receive())
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
