"""Take the manual's pictures in the real window.

xvfb-run -a -s "-screen 0 1366x768x24" python -m tools.manual_pictures
"""

import os
import tempfile
import time
from pathlib import Path

import pypdfium2
from PIL import Image
from PySide6.QtWidgets import QApplication, QWidget

import evacdesk
from evacdesk.gui.features.importing.dxf_preview import DxfPreviewDialog
from evacdesk.gui.shell.application import start_application
from evacdesk.gui.shell.window import MainWindow
from evacdesk.importers.cad.reader import preview
from evacdesk.model.source import ImportOptions
from evacdesk.support.bundled import SAMPLES
from evacdesk.support.progress import silent
from tests.importers.test_cad_sheets import printed

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
PAUSE = 1.5  # seconds, for the plan to be drawn


def save(image: Image.Image, name: str) -> None:
    image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(PICTURES / f"{name}.png", optimize=True)


def settle(window: MainWindow) -> None:
    end = time.monotonic() + PAUSE
    while time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)
        if window.document.jobs.is_busy():
            end = time.monotonic() + PAUSE


def photograph(window: MainWindow, name: str, widget: QWidget | None = None) -> None:
    settle(window)
    (widget or window).grab().save(str(path := PICTURES / f"{name}.png"))
    save(Image.open(path), name)


def run(window: MainWindow, command: str) -> None:
    window.commands[command].trigger()
    settle(window)


def plan_until(window: MainWindow, seconds: float) -> None:
    run(window, "plan")
    window.clock.pause()
    window.clock.seek(seconds)


def save_page(pdf: Path, number: int, name: str) -> None:
    save(list(pypdfium2.PdfDocument(pdf))[number].render(1.1).to_pil(), name)


def take_pictures(window: MainWindow, folder: Path) -> None:
    dialog = DxfPreviewDialog(
        window, preview([printed(100, "Scale 1:100")], ImportOptions(), silent), window.document.jobs
    )
    dialog.show()
    photograph(window, "pdf-preview", dialog)
    dialog.reject()

    care_home, cinema, school = (
        next(key for key, sample in SAMPLES.items() if sample.title == title)
        for title in ("Care home", "Cinema", "School")
    )
    run(window, f"sample_{care_home}")
    plan_until(window, 110)
    window.commands["up"].trigger()
    photograph(window, "care-home")
    window.document.undo_stack.setClean()

    run(window, f"sample_{cinema}")
    window.document.choose_scenario("Kiosk fire")
    settle(window)
    plan_until(window, 50)
    window.docks.show("Margins")
    photograph(window, "fire")
    window.document.undo_stack.setClean()

    run(window, f"sample_{school}")
    photograph(window, "building")
    plan_until(window, 45)
    photograph(window, "plan")
    window.check_rules()
    photograph(window, "check")
    project = window.document.project
    run(window, "simulate")
    photograph(window, "simulation", window.companion("simulation"))

    evacdesk.report(project, folder / "report.pdf", sections="summary", rules="adb")
    save_page(folder / "report.pdf", 1, "report")
    corridor = next(space for space in project.building.spaces if project.use_key(space) == "circulation")
    evacdesk.notices(project, folder / "wall.pdf", at=corridor.id, phone="112")
    save_page(folder / "wall.pdf", -1, "wall-plan")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EVACDESK_HOME"] = folder
        start_application()
        window = MainWindow()
        window.resize(1366, 744)
        window.show()
        try:
            take_pictures(window, Path(folder))
        finally:
            window.document.undo_stack.setClean()
            window.close()


if __name__ == "__main__":
    main()
