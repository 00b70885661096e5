"""Tint the parts of an animation's storeys that fire or smoke has reached."""

from bisect import bisect_right

from evacdesk.exports.animation.canvas import PillowCanvas
from evacdesk.exports.animation.frame_layout import FrameLayout
from evacdesk.geometry.polygons import pieces, rings
from evacdesk.presentation.drawing.overlay import Overlay

WASHES = {True: ("Smoke", "#8b939e"), False: ("Fire or blockage", "#ff5a3c")}
"""By whether people can still pass."""
THICKNESSES = ("#b9bfc7", "#8b939e", "#565e69")
OPACITY = 0.7  # any less, and red over a green zone is brown


class HazardWash:
    """The backdrop is washed again only when a hazard has reached another place."""

    def __init__(self, backdrop: PillowCanvas, frame_layout: FrameLayout, overlay: Overlay) -> None:
        self._backdrop = self._washed = backdrop
        self._marks = sorted(
            (
                (
                    mark.time,
                    (not mark.is_smoke, mark.thickness),
                    [frame_layout.pixels(name, ring) for ring in rings(piece)],
                )
                for name in frame_layout.storeys
                for mark in overlay.hazards.get(name, ())
                for piece in pieces(mark.area)
            ),
            key=lambda mark: mark[0],
        )
        self._shown = 0

    def backdrop_at(self, time: float) -> PillowCanvas:
        if (count := bisect_right(self._marks, time, key=lambda mark: mark[0])) != self._shown:
            covered = self._backdrop.copy()
            for _, (is_shut, thickness), outlines in sorted(self._marks[:count], key=lambda mark: mark[1]):
                covered.polygon(outlines, THICKNESSES[thickness - 1] if thickness else WASHES[not is_shut][1])
            self._washed = self._backdrop.mixed(covered, OPACITY)
            self._shown = count
        return self._washed.copy()
