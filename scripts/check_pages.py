"""Has hastings write its pages and pictures, and tries them in headless Chromium.

usage: check_pages.py HASTINGS [FOLDER-FOR-SCREENSHOTS]
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from playwright.sync_api import (  # type: ignore[import-not-found, unused-ignore]
    Browser,
    Locator,
    Page,
    sync_playwright,
)

NAME = '<script>alert("\'&")<!--'
COMMANDS = [
    "study -o study.html --pictures .",
    f"build sin --format f32 --on -50:50 -o {shlex.quote(NAME)}",
    (
        f"compare {shlex.quote(NAME)} clevite-sin balgol-sqrt libm.so.6:sinf"
        " --format f32 --html compare.html --plot compare.svg"
    ),
    "table 'sin(pi*x/180)' --on 0:3 --step 1/60 --places 5 --dms --html table.html",
    "fit 'sin(x)' --on 0:pi/2 --odd --degree 9 --plot sine.svg",
]
QUIET = ["--disable-gpu", "--disable-quic", "--disable-sync"]
PHONE, DESK = 375, 1200

# The share of its box that a chart's curves span, across and down.
SPAN = """curves => {
  const [drawn, box] = [curves.getBBox(), curves.viewBox.baseVal];
  return [drawn.width / box.width, drawn.height / box.height];
}"""
# The labels of a picture that its edges cut.
CUT = """() => {
  const edge = document.documentElement.getBoundingClientRect();
  return [...document.querySelectorAll("text")].filter(text => {
    const box = text.getBoundingClientRect();
    return box.width > 0 && (box.left < edge.left || box.right > edge.right
      || box.top < edge.top || box.bottom > edge.bottom);
  }).map(text => text.textContent);
}"""
LIGHTNESS = "parseInt(getComputedStyle(document.body).backgroundColor.slice(4))"


@contextmanager
def opened(browser: Browser, path: Path, width: int, scheme: Literal["light", "dark"]) -> Iterator[Page]:
    """A page that must log nothing, open no dialog and load nothing but itself."""
    page = browser.new_page(
        viewport={"width": width, "height": 800},
        color_scheme=scheme,
        has_touch=width == PHONE,
        offline=True,
    )
    complaints: list[str] = []
    requests: list[str] = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("dialog", lambda dialog: sys.exit(f"a dialog said {dialog.message}"))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    yield page
    assert not complaints, f"{path.name}: {complaints}"
    assert requests == [path.as_uri()], f"{path.name} loads {requests}"
    page.close()


def ticks(figure: Locator) -> list[float]:
    labels = figure.locator(".x text").all_text_contents()
    return [float(label.replace("−", "-").rstrip("°")) for label in labels]


def check_drawn(page: Page, least: int) -> None:
    figures = page.locator("figure").all()
    assert len(figures) >= least, f"only {len(figures)} charts"
    for figure in figures:
        title = figure.locator("b").inner_text()
        assert figure.locator(".curves path").count() > 0, f"{title} is empty"
        if figure.locator("button").count() > 0:
            across, down = figure.locator(".curves").evaluate(SPAN)
            assert across > 0.9 and down > 0.2, f"{title} spans {across} by {down}"


def check_reading_and_zooming(page: Page, figure: Locator, touch: bool) -> None:
    """On the chart of Knuth's sine, which runs from -360 to 360 degrees."""
    figure.scroll_into_view_if_needed()
    left, top, width = figure.locator(".plot").evaluate(
        "plot => { const box = plot.getBoundingClientRect(); return [box.x, box.y, box.width] }"
    )
    point = page.touchscreen.tap if touch else page.mouse.move

    def reading(share: float) -> list[float]:
        point(left + share * width, top + 120)
        assert figure.locator(".reading").is_visible()
        name, *lines = figure.locator(".reading").inner_text().splitlines()
        assert name == "clevite-sin", name
        return [float(line.split(": ")[1].replace("−", "-")) for line in lines]

    angle, error = reading(0.625)
    assert abs(angle - 90) < 5 and 0 < abs(error) < 2e-7, (angle, error)

    whole, curve = ticks(figure), figure.locator(".curves path")
    drawn = curve.get_attribute("d")
    if touch:
        figure.get_by_label("Zoom in").tap()
        figure.get_by_label("Zoom in").tap()
        figure.get_by_label("Move right").tap()
    else:
        page.mouse.move(left + 0.5 * width, top + 100)
        page.mouse.down()
        page.mouse.move(left + 0.75 * width, top + 100, steps=3)
        page.mouse.up()
    near = ticks(figure)
    assert len(near) >= 2 and min(near) >= -2 and max(near) <= 182, near
    assert curve.get_attribute("d") != drawn
    assert abs(reading(0.25)[0] - 45) < 5

    figure.get_by_label("Show all").click()
    assert ticks(figure) == whole and curve.get_attribute("d") == drawn


def check_page(page: Page, name: str, touch: bool) -> None:
    if name == "table":
        assert page.locator("tbody tr").count() == 181
        assert "0.05234" in page.locator("tbody tr").last.inner_text()
        return
    check_drawn(page, least=9)
    knuth = page.locator("figure", has=page.locator("figcaption", has_text="clevite-sin"))
    check_reading_and_zooming(page, knuth.first, touch)
    assert page.locator("script").count() == 1
    if name == "compare":
        assert page.locator("td").first.inner_text() == NAME
        page.locator(".plot").first.hover()
        assert page.locator(".reading").first.inner_text().startswith(NAME)
        page.locator("summary").first.click()
        assert "float" in page.locator("pre").first.inner_text()


def check_all(browser: Browser, folder: Path, shots: Path | None) -> None:
    schemes: list[Literal["light", "dark"]] = ["light", "dark"]
    for name in ["study", "compare", "table"]:
        for width, scheme in [(w, s) for w in (DESK, PHONE) for s in schemes]:
            with opened(browser, folder / f"{name}.html", width, scheme) as page:
                if shots:
                    shot = shots / f"{name}-{width}-{scheme}.png"
                    page.screenshot(path=shot, full_page=True)
                assert (page.evaluate(LIGHTNESS) > 128) == (scheme == "light")
                assert page.evaluate("document.documentElement.scrollWidth") <= width
                check_page(page, name, touch=width == PHONE)
            print(f"ok  {name}.html, {width} wide, {scheme}")
    for picture in sorted(folder.glob("*.svg")):
        with opened(browser, picture, DESK, "light") as page:
            assert page.locator("parsererror, script").count() == 0, picture.name
            for curves in page.locator(".curves").all():
                assert curves.evaluate(SPAN)[0] > 0.8, picture.name
            assert page.locator(".curves").count() > 0 and not page.evaluate(CUT)
            if picture.name == "compare.svg":
                assert NAME in page.locator("text").all_text_contents()
        print(f"ok  {picture.name}")


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    hastings = Path(sys.argv[1]).resolve()
    shots = Path(sys.argv[2]) if len(sys.argv) == 3 else None
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        for command in COMMANDS:
            words = [str(hastings), *shlex.split(command)]
            subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        check_all(browser, Path(folder), shots)
        browser.close()


if __name__ == "__main__":
    main()
