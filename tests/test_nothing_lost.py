import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from evacdesk.cli import runs
from evacdesk.cli.main import main
from evacdesk.errors import CancelledError
from evacdesk.processes.worker import CrashError, Worker, run_isolated

PROJECT = Path(__file__).parent / "fixtures" / "version-1.evac"
SAVE = """
import os, resource, signal, sys
from dataclasses import replace
from pathlib import Path
from evacdesk.errors import InputError
from evacdesk.storage.project_file import read_project, save_project

project = replace(read_project(Path("p.evac").read_bytes()), name="Changed")
{trouble}
try:
    save_project(project, Path("p.evac"))
except InputError as error:
    sys.exit(str(error))
"""
SMALL_DISK = "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
needs_posix = pytest.mark.skipif(os.name != "posix", reason="it uses POSIX limits, signals and users")


@needs_posix
@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        (f"{SMALL_DISK}; signal.signal(signal.SIGXFSZ, signal.SIG_DFL)", ""),
        (SMALL_DISK, "p.evac: it cannot be written (File too large)"),
        ("os.chmod('.', 0o555); os.getuid() or os.setuid(65534)", "p.evac: it cannot be written (Permission denied)"),
    ],
    ids=["killed in mid-write", "full disk", "read-only folder"],
)
def test_a_save_that_cannot_finish_leaves_the_previous_file_whole(tmp_path, trouble, message):
    (tmp_path / "p.evac").write_bytes(PROJECT.read_bytes())
    script = SAVE.format(trouble=trouble)
    done = subprocess.run([sys.executable, "-B", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    tmp_path.chmod(0o755)
    assert done.stderr.startswith(message) if message else done.returncode < 0
    assert (tmp_path / "p.evac").read_bytes() == PROJECT.read_bytes()


def hangs(progress):
    time.sleep(600)


def starts_a_helper(progress):
    progress(0, str(subprocess.Popen(["sleep", "600"]).pid))
    hangs(progress)


def test_a_job_that_hangs_is_stopped_with_a_message():
    with pytest.raises(CrashError, match="no progress for 1 s"):
        run_isolated(hangs, patience=0.2)


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="it looks in /proc")
def test_cancelling_a_job_ends_the_processes_that_it_started():
    cancel, started = threading.Event(), []
    with pytest.raises(CancelledError):
        Worker().run(starts_a_helper, lambda _, pid: (started.append(pid), cancel.set()), cancel)
    command, deadline = Path(f"/proc/{started[0]}/cmdline"), time.monotonic() + 30
    while subprocess.run(["grep", "-qs", "sleep", command]).returncode == 0:
        assert time.monotonic() < deadline


def test_an_unforeseen_error_is_one_line_and_a_log(monkeypatch, capsys, home):
    monkeypatch.setattr(runs, "plan", lambda *_: 1 / 0)
    with pytest.raises(SystemExit, match="1"):
        main(["plan", str(PROJECT)])
    [line] = capsys.readouterr().err.splitlines()
    assert str(home / "errors.log") in line
    assert "ZeroDivisionError: division by zero" in (home / "errors.log").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_desktop_entry_opens_projects_with_this_python_and_can_be_removed(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/opt/my $tools/python")
    entry = tmp_path / "applications" / "evacdesk.desktop"
    with pytest.raises(SystemExit, match="0"):
        main(["desktop-entry"])
    assert r'Exec="/opt/my \\$tools/python" -P -m evacdesk open %F' in entry.read_text()
    assert '"*.evac"' in (tmp_path / "mime" / "packages" / "evacdesk.xml").read_text()
    with pytest.raises(SystemExit, match="0"):
        main(["desktop-entry", "--remove"])
    assert not entry.exists()
