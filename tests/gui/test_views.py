"""The 3D view, the overlays, the timeline and following a group."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QColor

from evacdesk.gui.chart_view import PIXELS_PER_MM
from evacdesk.gui.model_view.painted import PaintedView
from evacdesk.gui.model_view.panel import has_opengl
from evacdesk.gui.plan_view.bars import move_colours
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.heat_maps import HEATS
from tests.gui.conftest import LEFT, PATIENCE
from tests.gui.test_window import CLASSROOM, pixel
from tests.storage.test_network_file import CORRIDOR


def model_picture(desk):
    model = desk.panel.model
    desk.qtbot.waitUntil(lambda: model.renderer.is_current, timeout=PATIENCE)
    return model.grab().toImage()


def in_model(desk, point, deck):
    stage = desk.panel.model.model_scene
    return QPointF(*stage.camera.project(np.array([*point, stage.stack.decks[deck].height]))).toPoint()


def is_like(colour, other):
    return max(abs(a - b) for a, b in zip(colour.getRgb(), QColor(other).getRgb(), strict=True)) <= 2


@pytest.mark.parametrize("uses_opengl", [False, True])
def test_the_3d_view_shows_zones_and_bars_and_can_be_turned_and_picked_in(desk, uses_opengl):
    if uses_opengl and not has_opengl():
        pytest.skip("this platform has no OpenGL")
    result, model = desk.plan(), desk.panel.model
    desk.window.mobilities.set("uses_opengl", uses_opengl)
    desk.press("F3")
    desk.qtbot.waitUntil(lambda: isinstance(model.renderer, PaintedView) != uses_opengl, timeout=PATIENCE)
    [journey, *_] = [j for j in result.metrics.journeys if j.group.name == "101 Classroom"]
    desk.window.clock.seek(0)
    still = model_picture(desk)
    tint = colours.tint(colours.zone_colours(result.network)[journey.move.exit])
    floor = [(x / 2, y / 2) for x in range(4, 12) for y in range(13, 18)]  # people stand on some of it

    def tinted_share(picture):
        return sum(is_like(picture.pixelColor(in_model(desk, spot, 1)), tint) for spot in floor) / len(floor)

    assert tinted_share(still) > 0.3
    desk.window.clock.seek(journey.move.start + 8)
    assert model_picture(desk) != still

    desk.drag_pixels(model, QPoint(200, 100), QPoint(300, 120))
    assert tinted_share(model_picture(desk)) > 0.3
    desk.qtbot.mouseClick(model, LEFT, pos=in_model(desk, (3, 8), 1))
    assert desk.properties.title.text() == "101 Classroom"


def test_storeys_are_stacked_exploded_and_cut_away(desk):
    desk.press("F3")
    stage = desk.panel.model.model_scene
    apart = stage.stack.decks[1].height
    desk.trigger("is_exploded")
    assert [deck.height for deck in stage.stack.decks] == [s.elevation for s in desk.building.storeys]
    assert apart > stage.stack.decks[1].height
    assert stage.stack.stairs[:, :, 2].max() == stage.stack.decks[1].height
    desk.document.show_storey("Ground floor")
    assert [deck.name for deck in stage.stack.decks] == ["Ground floor"]
    desk.press("R")
    assert not desk.panel.shows_model


def test_a_bare_network_plays_in_3d(empty_desk):
    empty_desk.trigger("open", CORRIDOR)
    empty_desk.plan()
    empty_desk.press("F3")
    still = model_picture(empty_desk)
    empty_desk.window.clock.seek(15)
    assert model_picture(empty_desk) != still


def test_each_overlay_changes_the_plan_and_has_a_legend(desk):
    desk.plan()
    pictures = [desk.picture()]
    for name in sorted(HEATS.keys() - {"Alarm zones", "ASET", "ASET less RSET"}):
        desk.trigger(f"heat_{name}")
        corner = desk.picture().pixelColor(desk.view.rect().bottomRight() - QPoint(15, 27))
        assert corner.lightness() < 110, "the dark end of the legend"
        assert desk.picture() not in pictures
        pictures.append(desk.picture())


def test_release_times_and_delays_share_one_scale(desk):
    result = desk.plan()
    desk.trigger("heat_Release times")
    desk.trigger("colouring_delay")
    [index] = [i for i, j in enumerate(result.metrics.journeys) if j.group.name == "001 Classroom"]
    assert pixel(desk, (0.6, 8)) == QColor(move_colours(result, "delay")[index])
    assert [scale.most for scale in desk.panel.view_options.scales] == [
        max(move.start for move in result.plan.moves)
    ] * 2


def test_the_timeline_shows_each_exit_in_use_and_moves_the_slider(desk):
    result, timeline = desk.plan(), desk.window.docks.timeline
    desk.window.clock.seek(0)
    image, palette = timeline.grab().toImage(), colours.zone_colours(result.network)
    for number, zone in enumerate(result.metrics.zones):
        y, first = (
            round(PIXELS_PER_MM * timeline.chart_layout.foot_of(number)) - 2,
            min(zone.journeys, key=lambda j: j.first_out),
        )
        idle, busy = (
            round(PIXELS_PER_MM * timeline.chart_layout.across.at(t))
            for t in (first.first_out / 2, first.first_out + 1)
        )
        assert image.pixelColor(busy, y) == QColor(palette[zone.exit]) != image.pixelColor(idle, y)
    desk.qtbot.mouseClick(
        timeline, LEFT, pos=QPoint(round(PIXELS_PER_MM * timeline.chart_layout.across.at(result.total_time / 2)), 20)
    )
    assert desk.panel.playback.slider.value() == pytest.approx(5000, abs=50)


def test_a_followed_group_takes_the_view_downstairs(desk):
    result = desk.plan()
    desk.press("PgUp")
    desk.click(CLASSROOM)
    desk.trigger("follows")
    [journey, *_] = [j for j in result.metrics.journeys if j.group.name == "101 Classroom"]
    shown = []
    for time in (journey.move.start, journey.first_out):
        desk.window.clock.seek(time)
        shown.append(desk.document.shown_storey)
    assert shown == ["First floor", "Ground floor"]
