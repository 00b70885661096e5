import json

import docx
import pytest
from PIL import Image

import evacdesk
from evacdesk.cli.main import main
from evacdesk.editing import title_block
from tests.reports.test_report import pages


@pytest.fixture
def run(capsys, monkeypatch, tmp_path, two_storeys_project):
    def report(*arguments, source=two_storeys_project):
        with pytest.raises(SystemExit) as stop:
            main(["report", str(source), "--planner", "time-equalised", *arguments])
        return stop.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return report


def test_one_run_writes_three_formats_with_the_checks_comparison_and_study(run, tmp_path):
    Image.new("RGB", (3000, 500), "red").save("logo.jpg")
    files = ("-o", "r.pdf", "-o", "r.docx", "-o", "R.HTML")
    view_options = ("--paper", "letter", "--units", "imperial", "--without", "plans", "--logo", "logo.jpg")
    extras = ("--rules", "adb", "--scenarios", "--lose-each-exit", "--runs", "3", "--jobs", "1")
    status, out, _ = run(*files, *view_options, *extras, "--project", "Annexe", "--people", "101=400", "--json")
    assert (status, json.loads(out)["stranded"]) == (3, [])
    front, summary, *rest = pages(tmp_path / "r.pdf")
    assert "Project Annexe" in front
    assert "Left out of this issue: Storey plans" in front
    assert "rule checks failed" in summary
    word, web = docx.Document("r.docx"), (tmp_path / "R.HTML").read_text("utf-8")
    assert round(word.sections[0].page_width.inches, 2) == 8.5
    for text in (" ".join(rest), " ".join(word.element.itertext()), web):
        for words in ("Scenarios side by side", "Failed: room exits", "Without exit E1", "99th", "Path (ft)"):
            assert words in text
        assert "Head count 400" in text


def test_the_title_block_is_saved_with_the_project_and_options_overrule_it(run, two_storeys_project, tmp_path):
    evacdesk.save(title_block.set_entries(evacdesk.load(two_storeys_project), author="Ann", checker="Bo"), "p.evac")
    assert run("-o", "r.pdf", "--sections", "limits", "--checker", "Cy", source="p.evac")[0] == 0
    front, *_ = pages(tmp_path / "r.pdf")
    assert "Author Ann Checker Cy" in front


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("-o", "r.odt"), "End the name in .pdf or .docx or .html"),
        (("-o", "nowhere/r.pdf"), "no such folder"),
        (("--sections", "plan"), "there is no section plan. The sections are: summary"),
        (("--without", "summary"), "every report has it"),
        (("--sprinklers",), "Give --rules too"),
        (("--logo", "r.pdf"), "r.pdf: it is damaged"),
        (("--author", "x" * 201), "author is longer than 200"),
        (("--sweep", "E9=1", "--jobs", "1"), "E9"),
    ],
)
def test_a_bad_option_gets_one_message_and_leaves_the_old_report(run, tmp_path, arguments, complaint):
    (tmp_path / "r.pdf").write_text("old")
    status, out, err = run("-o", "r.pdf", *arguments)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert complaint in err
    assert (tmp_path / "r.pdf").read_text() == "old"
