import re
from pathlib import Path

import pytest

from evacdesk.cli.commands import ALL

ROOT = Path(__file__).parent.parent
PAGES = {path: path.read_text("utf-8") for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))}


def test_the_python_examples_print_what_they_say(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"```python\n(.*?)```", PAGES[ROOT / "docs" / "reference" / "python.md"], re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", code, re.MULTILINE)
    assert (tmp_path / "hall.pdf").read_bytes().startswith(b"%PDF")


def anchors(text):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", text, re.M)}


def test_every_link_leads_somewhere():
    broken = []
    for page, text in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / name).resolve() if name else page
            if not target.exists() or (anchor and anchor not in anchors(target.read_text("utf-8"))):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("command", ALL, ids=lambda command: command.name)
def test_every_option_is_in_the_manual(command):
    manual = "".join(PAGES.values())
    options = [option for option in command.params if option.opts[0].startswith("-")]
    assert [o.opts for o in options if not any(name in manual for name in (*o.opts, *o.secondary_opts))] == []
