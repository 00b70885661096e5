"""The animation's pictures, one after another."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from evacdesk.analysis.replay import Replay
from evacdesk.progress import Progress
from evacdesk.reports import colours
from evacdesk.reports.animation.actors import Actors, shuts_at
from evacdesk.reports.animation.backdrop import paint_storey, storey_labels, tag_place
from evacdesk.reports.animation.canvas import Box, Canvas
from evacdesk.reports.animation.film import Film
from evacdesk.reports.animation.legend import Legend
from evacdesk.reports.animation.lettering import lettering
from evacdesk.reports.animation.spread import Spread
from evacdesk.reports.animation.stage import Stage
from evacdesk.reports.exports.order import Order, Output
from evacdesk.reports.materials import Materials
from evacdesk.reports.overlay import draw_overlay
from evacdesk.reports.sheets import draw_sheets
from evacdesk.reports.writers.typesetter import missing_fonts


class Scene:
    def __init__(self, materials: Materials, film: Film) -> None:
        result, sheets = materials.result, draw_sheets(materials.case)
        overlay, replay = draw_overlay(materials.case, result), Replay(result)
        self.stage = stage = Stage(sheets, film)
        backdrop, self._actors = Canvas.blank(film.pixels), Actors(stage, result, replay, overlay)
        self.legend = Legend(backdrop, stage, materials, replay, overlay, film.pace(result.total_time))
        self.legend.scale_bar(sheets.to_scale)
        self.labels, self._tags = list(self.legend.labels), list[tuple[Box, str, float]]()
        for sheet in (sheets[name] for name in stage.storeys):
            paint_storey(backdrop, stage, sheet, overlay)
            self.labels += storey_labels(stage, sheet)
            for tag in sheet.tags:
                (box, label), node = tag_place(stage, sheet, tag), result.network.node_by_id.get(tag.id)
                colour = overlay.tag_colour(sheet, tag) or colours.ALERT
                self._tags.append((box, colour, shuts_at(node) if node else math.inf))
                self.labels.append(label)
        self._spread, self._text = Spread(backdrop, stage, overlay), lettering(self.labels, film.pixels)

    def at(self, time: float) -> Image.Image:
        canvas = self._spread.backdrop_at(time)
        self._actors.paint(canvas, time)
        for box, colour, shut in self._tags:
            canvas.box(box, colours.ALERT if shut <= time else colour)
        picture = canvas.picture()
        picture.paste(self._text, mask=self._text)
        self.legend.show_time(picture, time)
        return picture


def frames(order: Order, output: Output, progress: Progress) -> Iterator[Image.Image]:
    film, total = order.film, order.result.total_time
    count = film.frame_count(total)
    progress(0.0, "Drawing the storeys")
    scene = Scene(order.materials, film)
    output.warnings += missing_fonts(label.text for label in scene.labels)
    for number, time in enumerate(film.times(total)):
        progress(number / count, "Drawing the frames")
        yield scene.at(time)


class Change(NamedTuple):
    """The part of a frame that holds all that differs from the frame before."""

    left: int
    top: int
    """Both even, as WebP needs."""
    pixels: NDArray[np.uint8]
    is_new: NDArray[np.bool_]


def changes(pictures: Iterator[Image.Image]) -> Iterator[Change]:
    before = None
    for picture in pictures:
        now = np.array(picture.convert("RGBA"))
        packed = now.view(np.uint32)[..., 0]
        is_new = np.ones(packed.shape, bool) if before is None else packed != before
        is_new[0, 0] |= not is_new.any()  # a frame cannot be empty
        rows, columns = np.flatnonzero(is_new.any(axis=1)), np.flatnonzero(is_new.any(axis=0))
        left, top = int(columns[0]) // 2 * 2, int(rows[0]) // 2 * 2
        window = np.s_[top : rows[-1] + 1, left : columns[-1] + 1]
        yield Change(left, top, now[window], is_new[window])
        before = packed
