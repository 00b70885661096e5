import string

import pytest

import evacdesk
from evacdesk.editing import walls
from evacdesk.model.notice_settings import LANGUAGES
from evacdesk.posted_notices.phrases import check_wording, shipped
from evacdesk.support.errors import InputError
from tests.posted_notices.pages import pdf_texts


def test_every_phrase_is_in_every_language_with_the_same_slots():
    for phrase, texts in shipped().items():
        slots = {frozenset(slot for _, slot, *_ in string.Formatter().parse(texts[key]) if slot) for key in LANGUAGES}
        assert len(slots) == 1, phrase


@pytest.mark.parametrize(
    "wording", [{"en.call_number": "Call {fax}."}, {"en.no_such": "Go."}, {"xx.close_doors": "Go."}]
)
def test_wording_that_cannot_be_printed_is_refused(wording):
    with pytest.raises(InputError):
        check_wording(wording)


def test_a_set_of_wall_plans_covers_each_storey_in_two_languages_with_its_equipment(two_storeys_project, tmp_path):
    project = evacdesk.load(two_storeys_project)
    project = walls.add_equipment(project, project.building.storeys[0].id, (15, 3), "extinguisher")
    evacdesk.save(project, tmp_path / "p.evac")
    project = evacdesk.load(tmp_path / "p.evac")
    evacdesk.notices(project, tmp_path / "n.pdf", walls=True, language=["en", "de"], planner="nearest")
    plans = [page for page in pdf_texts((tmp_path / "n.pdf").read_bytes()) if "ESCAPE PLAN" in page]
    assert all("RETTUNGSPLAN" in page and "Maschinell" in page for page in plans)
    assert {"Feuerlöscher" in page for page in plans} == {True, False}  # only the ground floor has one
