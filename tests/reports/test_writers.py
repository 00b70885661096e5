import io
import shutil
import subprocess
import zipfile
from dataclasses import replace

import docx
import pypdfium2
import pytest
import typst
from lxml import html

from evacdesk.presentation.document import Column, Page, Paragraph, Report, Section, Table
from evacdesk.presentation.drawing.svg import Svg
from evacdesk.reports.writers import typesetter
from evacdesk.reports.writers.columns import BREAK
from evacdesk.reports.writers.html import html_bytes
from evacdesk.reports.writers.pdf import pdf_bytes
from evacdesk.reports.writers.word import word_bytes
from evacdesk.support.errors import InputError
from evacdesk.workflows import reporting
from tests.reports.conftest import NAMES
from tests.reports.test_report import pages

POINTS = 72 / 25.4
LONG = Table((Column("Room", wide=True), Column("Heads", ",d")), tuple((f"Room {n}", n) for n in range(120)))
POSTER = Section.sheet("Poster", str(Svg(420, 297)), (420, 297))


def plain_report(*blocks):
    return Report("Title", "", (Section("Only", blocks),), plain=True)


def sizes(pdf):
    with pypdfium2.PdfDocument(pdf) as document:
        return [tuple(round(side / POINTS) for side in page.get_size()) for page in document]


def test_names_stay_text_in_the_pdf(awkward_report):
    front, *rest = pages(pdf_bytes(awkward_report))
    assert "Project </title>#panic()" in front
    assert "Author =1+1 Checker <script>" in front
    [schedule] = [page for page in rest if "Groups in order of leaving" in page]
    assert [name for name in NAMES if name.isascii() and name not in schedule] == []


def test_names_stay_text_in_word_and_arabic_reads_from_the_right(awkward_report):
    content = word_bytes(awkward_report)
    document = docx.Document(io.BytesIO(content))
    cells = {row.cells[0].text: row.cells[0] for table in document.tables for row in table.rows}
    assert cells.keys() >= {*NAMES, "Bell  "}
    assert [run.font.rtl for name in ("قاعة", "会议室") for run in cells[name].paragraphs[0].runs] == [True, None]
    headings = [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == "Heading 1"]
    assert headings == [section.title for section in awkward_report.on_paper]
    assert any(name.endswith(".svg") for name in zipfile.ZipFile(io.BytesIO(content)).namelist())


def test_names_stay_text_in_a_page_that_loads_nothing(awkward_report):
    page = html.fromstring(html_bytes(awkward_report))
    assert {cell.text for cell in page.iter("td")} >= set(NAMES)
    assert page.findtext(".//title") == "Staged evacuation plan: </title>#panic()"
    assert [script.get("type") for script in page.iter("script")] == ["application/json", None]
    assert all(link.startswith(("#", "data:")) for *_, link, _ in page.iterlinks())
    assert all(page.get_element_by_id(link[1:]) is not None for link in page.xpath("//nav//@href"))


def test_a_long_table_repeats_its_header_on_the_paper_chosen_and_a_sheet_has_its_own_size():
    report = plain_report(LONG)
    pdf = pdf_bytes(replace(report, sections=(*report.sections, POSTER), page=Page("Letter")))
    *texts, poster = pages(pdf)
    assert sizes(pdf) == [(216, 279)] * 3 + [(420, 297)]
    assert all("Room Heads" in text for text in texts)
    assert (texts[0].startswith("Only"), poster) == (True, "")


def test_a_word_that_is_wider_than_the_page_stays_within_it():
    pdf = pdf_bytes(plain_report(replace(LONG, rows=(("W" * 300, 7),))))
    with pypdfium2.PdfDocument(pdf) as document:
        within = document[0].get_textpage().get_text_bounded(right=194 * POINTS)
    assert within.replace(BREAK, "").count("W") == 300


def test_a_missing_font_is_named_once_for_each_script(monkeypatch, tmp_path):
    monkeypatch.setattr(typesetter, "fonts", lambda: typst.Fonts(include_system_fonts=False))
    assert reporting.write_document(plain_report(Paragraph("Büro Łódź Зал ≤ 5 m²")), tmp_path / "r.pdf") == []
    [warning] = reporting.write_document(plain_report(replace(LONG, rows=(("会议室", 1),))), tmp_path / "r.pdf")
    assert "Chinese letter 会" in warning


def test_a_failure_leaves_every_old_file_as_it_was(monkeypatch, tmp_path):
    def fail(report):
        raise InputError("no")

    paths = [tmp_path / "r.html", tmp_path / "r.docx"]
    for path in paths:
        path.write_text("old")
    monkeypatch.setitem(reporting.WRITERS, ".docx", fail)
    with pytest.raises(InputError):
        reporting.write_documents(plain_report(LONG), paths)
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "old")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_lays_the_word_file_out(awkward_report, tmp_path):
    sections = (*awkward_report.sections, Section("Long list", (LONG,), own_page=True), POSTER)
    (tmp_path / "r.docx").write_bytes(word_bytes(replace(awkward_report, sections=sections)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "r.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    front, summary, results, *_ = texts = pages(tmp_path / "r.pdf")
    assert (summary.startswith("1 Summary"), results.startswith("2 ")) == (True, True)
    assert f"Page 2 of {len(texts)}" in summary
    for title in ("Plan: Ground", "Release schedule", "Long list"):
        [number] = [number for number, text in enumerate(texts[1:], 2) if title in text]
        assert front.split(title)[1].lstrip(". ").startswith(f"{number} ")
    assert all(name in " ".join(texts[1:]) for name in NAMES if name.isascii())
    assert all("Room Heads" in text for text in texts[number - 1 : -1])
    assert len(texts) - number > 1
    assert sizes(tmp_path / "r.pdf")[-2:] == [(210, 297), (420, 297)]
