"""Serves the built web page, and drives each of its views in headless Chromium.

usage: check_web.py HASTINGS SITE [FOLDER-FOR-SCREENSHOTS]
"""

import gzip
import json
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Literal
from urllib.parse import quote

from check_pages import DESK, LIGHTNESS, PHONE, QUIET
from playwright.sync_api import (  # type: ignore[import-not-found, unused-ignore]
    Browser,
    Locator,
    Page,
    expect,
    sync_playwright,
)

EXAMPLES = Path(__file__).resolve().parent.parent / "docs/examples"
VIEWS = ["formula", "code", "table", "1960"]
MARKUP = "\"'></pre></svg><script>alert(1)</script><img src=x onerror=alert(2)>"
FIT = "#formula/fit?function=exp(x)&on=0:1&max-error=1e-6&format=f32&emit=c"
LONG = "#formula/build?function=sin&format=f32&exhaustive"
PATIENCE_MS = 120_000

# The milliseconds from an input to the first frame that has its result and its curve.
LATENCY = """([input, text]) => new Promise(resolve => {
  const [section, start] = [input.closest("section"), performance.now()];
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  const look = () => section.ariaBusy === "false" ? resolve(performance.now() - start) : requestAnimationFrame(look);
  look();
})"""


class Files(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        # The browser's cache would hide a request that is made offline.
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, format: str, *arguments: object) -> None:
        pass


@dataclass
class Rig:
    browser: Browser
    home: str
    hastings: Path
    folder: Path

    @contextmanager
    def open(self, link: str = "", width: int = DESK, scheme: Literal["light", "dark"] = "light") -> Iterator[Page]:
        """A page that must log nothing, open no dialog, and ask only for its own files."""
        page = self.browser.new_page(
            viewport={"width": width, "height": 900},
            color_scheme=scheme,
            has_touch=width == PHONE,
            permissions=["clipboard-read", "clipboard-write"],
        )
        page.set_default_timeout(PATIENCE_MS)
        complaints: list[str] = []
        requests: list[str] = []
        page.on("console", lambda message: complaints.append(f"{message.text} {message.location}"))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("dialog", lambda dialog: sys.exit(f"a dialog said {dialog.message}"))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(self.home + link)
        yield page
        assert not complaints, complaints
        assert all(url.removeprefix("blob:").startswith(self.home) and "?" not in url for url in requests), requests
        page.close()

    def run(self, command: str) -> str:
        """What a command that the page shows prints."""
        program, *words = shlex.split(command)
        assert program == "hastings", command
        done = subprocess.run([self.hastings, *words], cwd=self.folder, check=False, capture_output=True, text=True)
        assert done.returncode in (0, 1), f"{command}: {done.stderr}"
        return done.stdout


def view(page: Page) -> Locator:
    return page.locator("main > section:visible")


def settle(page: Page) -> Locator:
    """The view, once its work is done."""
    # An address that has just changed is taken up in a task of its own.
    page.evaluate("new Promise(resolve => setTimeout(resolve))")
    page.locator("main > section[aria-busy=false]:visible").wait_for()
    return view(page)


def field(page: Page, name: str) -> Locator:
    return view(page).locator(f".field > [name='{name}']")


def text(page: Page, selector: str) -> str:
    return str(settle(page).locator(selector).text_content())


def copied(page: Page, button: str) -> str:
    settle(page).get_by_role("button", name=button).click()
    expect(view(page).get_by_role("button", name="Copied").first).to_be_visible()
    return str(page.evaluate("navigator.clipboard.readText()"))


def downloaded(page: Page, panel: str) -> tuple[str, str]:
    with page.expect_download() as download:
        settle(page).locator(panel).get_by_role("button", name="Download").click()
    return download.value.suggested_filename, Path(download.value.path()).read_text(encoding="utf-8")


def assert_same_as_command(rig: Rig, page: Page) -> None:
    """The command that is shown gives the code that is shown, or else the same JSON."""
    mistakes = settle(page).locator("form .mistake:visible").all_inner_texts()
    assert not mistakes, f"{page.url}: {mistakes}"
    command = text(page, ".command pre")
    if view(page).locator(".code").count():
        assert text(page, ".code pre") == rig.run(command), command
    else:
        assert json.loads(downloaded(page, ".report")[1]) == json.loads(rig.run(f"{command} --json")), command


def check_every_example(rig: Rig) -> None:
    count = 0
    for name in VIEWS[:3]:
        with rig.open(f"#{name}") as page:
            for example in settle(page).locator(".examples a").all():
                example.click()
                for box in settle(page).locator("textarea").all():
                    (rig.folder / str(box.get_attribute("data-file"))).write_text(box.input_value(), encoding="utf-8")
                assert_same_as_command(rig, page)
                assert view(page).locator(".curves path").count() > 0, example.inner_text()
                count += 1
    assert count >= 8


def check_typing_by_keyboard_and_offline(rig: Rig) -> None:
    with rig.open() as page:
        assert "proved" in text(page, ".figures")
        page.context.set_offline(True)
        view(page).get_by_role("radio", name="Build").focus()
        page.keyboard.press("ArrowRight")
        for typed in ["log(1 + x)", "0:1", "1e-5", "f64"]:
            page.keyboard.press("Tab")
            page.keyboard.type(typed)
        command = "hastings fit 'log(1 + x)' --on 0:1 --max-error 1e-5 --format f64 --emit c --name bell"
        assert copied(page, "Copy command") == command
        assert_same_as_command(rig, page)
        view(page).locator(".plot").hover()
        assert 0 < abs(float(text(page, ".reading").split(": ")[-1].replace("−", "-"))) < 1e-5


def check_every_language(rig: Rig) -> None:
    with rig.open(FIT + "&name=quick_exp") as page:
        assert downloaded(page, ".code") == ("quick_exp.c", copied(page, "Copy code"))
        languages = field(page, "emit").locator("option:not([value=''])").all_text_contents()
        assert {"c", "rust", "python", "glsl", "wgsl"} <= set(languages)
        for language in languages:
            if language == "verilog":
                page.goto(rig.home + "#formula/build?function=tanh(x)&in=q3.5&out=q1.7&max-error=1lsb&emit=verilog")
            else:
                page.goto(rig.home + FIT.replace("1e-6", "1e-3"))
                settle(page)
                field(page, "format").fill("datatron220" if language in ("asm", "tape") else "f32")
                field(page, "emit").select_option(language)
            assert_same_as_command(rig, page)


def check_mistakes(rig: Rig) -> None:
    with rig.open(FIT) as page:
        for name, wrong, marked in [("function", "π + sine(x)", "sine"), ("on", "0:tpi", "tpi")]:
            right = field(page, name).input_value()
            field(page, name).fill(wrong)
            assert text(page, ".mistake mark") == marked
            expect(field(page, name)).to_have_attribute("aria-invalid", "true")
            expect(view(page).locator(".result")).to_have_attribute("inert", "")
            field(page, name).fill(right)
            assert_same_as_command(rig, page)
    with rig.open(FIT + "&colour=red") as page:
        assert "colour" in text(page, ".output > .warning")


def check_links(rig: Rig) -> None:
    with rig.open(FIT) as page:
        field(page, "function").fill("1 + exp(-x^2)/2")
        field(page, "degree").fill("6")
        view(page).locator("summary").click()
        field(page, "relative").check()
        field(page, "fix").fill("0=3/2; 1=0")
        link, command, code = copied(page, "Copy link"), text(page, ".command pre"), text(page, ".code pre")
        assert "--degree 6 --relative --fix 0=3/2 --fix 1=0" in command, command
        expect(page).to_have_url(link)
        page.get_by_role("link", name="Old code").click()
        settle(page)
        page.go_back()
        assert text(page, ".command pre") == command
    with rig.open(link.removeprefix(rig.home)) as page:
        assert (text(page, ".command pre"), text(page, ".code pre")) == (command, code)
        assert field(page, "function").input_value() == "1 + exp(-x^2)/2"


def check_cancelling(rig: Rig) -> None:
    with rig.open(LONG) as page:
        bar = view(page).locator("progress[value]")
        bar.wait_for()
        view(page).get_by_role("button", name="Stop").click()
        assert "Stopped" in text(page, ".status")
        view(page).get_by_role("button", name="Start again").click()
        bar.wait_for()
        workers = set(page.workers)
        view(page).get_by_text("the best coefficients").click()
        field(page, "function").fill("cos(x)")
        field(page, "on").fill("0:1")
        field(page, "degree").fill("4")
        assert text(page, "h2") == "cos(x) on 0:1"
        # Both sweeps' workers end, and are not just unheard. What is left is one at rest, and the spare.
        for _ in range(PATIENCE_MS // 100):
            if len(page.workers) <= 2:
                break
            page.wait_for_timeout(100)
        assert len(page.workers) == 2 and workers - set(page.workers), page.workers


def check_files(rig: Rig) -> None:
    table = (EXAMPLES / "thermistor.csv").read_text(encoding="utf-8")
    for name, encoding in [("plain.csv", "utf-8"), ("from a spreadsheet.csv", "utf-16")]:
        content = table.replace("\n", "\r\n").encode(encoding)
        (rig.folder / name).write_bytes(content)
        with rig.open("#table/fit?degree=4") as page:
            assert "Drop a table" in text(page, ".result")
            make = "([name, bytes]) => { const held = new DataTransfer();"
            make += " held.items.add(new File([new Uint8Array(bytes)], name)); return held }"
            page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(make, [name, list(content)])})
            expect(view(page).locator(".command pre")).to_contain_text(name)
            assert_same_as_command(rig, page)
            link, report = copied(page, "Copy link"), text(page, ".report pre")
        with rig.open(link.removeprefix(rig.home)) as page:
            assert text(page, ".report pre") == report
    with rig.open("#code/recover?") as page:
        settle(page).locator("[type=file]").set_input_files(EXAMPLES / "arctan.c")
        expect(view(page).locator(".report pre")).to_contain_text("0.1801410")


def check_sines(rig: Rig) -> None:
    with rig.open("#1960/eval?angle=30") as page:
        for angle in ["30", "-359.15", "1e12"]:
            page.get_by_label("Angle in degrees", exact=True).fill(angle)
            commands = text(page, ".command pre").splitlines()
            for command, trace in zip(commands, view(page).locator(".trace").all(), strict=True):
                assert angle in command
                (call,) = json.loads(rig.run(f"{command} --json"))["results"]
                assert trace.locator(".value").all_text_contents() == [step["value"] for step in call["steps"]]
                assert trace.locator("dd").nth(1).text_content() == call.get("error", call.get("value"))
        page.get_by_role("slider").fill("90")
        assert "clevite-sin 90" in text(page, ".command pre")
        expect(view(page).locator("figure")).to_have_count(2)


def check_markup_stays_text(rig: Rig) -> None:
    markup = quote(MARKUP)
    table = quote(f"{MARKUP.replace(chr(34), '')},y\n0,1\n1,2\n2,5\n3,7\n")
    links = [FIT + f"&{name}={markup}" for name in ["function", "on", "name", "emit", "format", "method"]]
    links += [
        f"{FIT}&{markup}",
        f"#formula/{markup}?function=x",
        f"#table/fit?degree=1&emit=c&file={markup}&data={table}",
        f"#code/recover?file={markup}&source={quote(f'// {MARKUP}' + chr(10) + '1, -0.16666667, 0.00833333')}",
        f"#1960/eval?angle={markup}",
    ]
    with rig.open(links[0]) as page:
        for link in links:
            page.goto(rig.home + link)
            values = settle(page).locator("input, select, textarea").evaluate_all("all => all.map(one => one.value)")
            assert "script" in view(page).inner_text() + "".join(values), link
            assert page.locator("main script, main img").count() == 0, link
            assert view(page).locator(".mistake:visible, .warning:visible, .command pre").count() > 0, link


def check_looks(rig: Rig, shots: Path | None) -> None:
    schemes: list[Literal["light", "dark"]] = ["light", "dark"]
    for width, scheme in [(width, scheme) for width in (DESK, PHONE) for scheme in schemes]:
        with rig.open("", width, scheme) as page:
            for name in VIEWS:
                page.locator(f"nav [href='#{name}']").click()
                settle(page).locator("figure").first.wait_for()
                assert (page.evaluate(LIGHTNESS) > 128) == (scheme == "light")
                assert page.evaluate("document.documentElement.scrollWidth") <= width, name
                nameless = "all => all.filter(one => !one.labels.length && !one.ariaLabel).map(one => one.outerHTML)"
                assert not view(page).locator(":is(input, select, textarea):visible").evaluate_all(nameless)
                if shots:
                    page.screenshot(path=shots / f"{name}-{width}-{scheme}.png", full_page=True, animations="disabled")


def report_size_and_speed(rig: Rig, site: Path) -> None:
    """The size has a limit. The times depend on the machine, and are only printed."""
    size = sum(file.stat().st_size for file in site.iterdir() if file.name != "notices.txt")
    unpacked = len(gzip.decompress((site / "hastings.wasm.gz").read_bytes()))
    print(f"    the download is {size / 1e6:.2f} MB; the module unpacks to {unpacked / 1e6:.2f} MB")
    assert size < 3e6
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in (site / "notices.txt").read_text(encoding="utf-8")
    formulas = ["sin(x)", "cos(x)", "log(1+x)", "atan(x)", "tanh(x)", "erf(x)", "sqrt(1+x)", "exp(-x^2)", "2^x"]
    for job, link in [("fit", FIT), ("build", FIT.replace("fit", "build") + "&quick")]:
        with rig.open(link) as page:
            box = settle(page).locator("[name=function]").element_handle()
            times = [page.evaluate(LATENCY, [box, formula]) for formula in formulas]
            assert "proved" in text(page, ".figures")
            print(f"    a {job} appears in {statistics.median(times):.0f} ms (the slowest in {max(times):.0f})")


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    hastings, site = (Path(path).resolve() for path in sys.argv[1:3])
    shots = Path(sys.argv[3]) if len(sys.argv) == 4 else None
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=str(site)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    expect.set_options(timeout=PATIENCE_MS)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        rig = Rig(browser, f"http://127.0.0.1:{server.server_port}/", hastings, Path(folder))
        for check in CHECKS:
            check(rig)
            print(f"ok  {check.__name__.removeprefix('check_').replace('_', ' ')}")
        check_looks(rig, shots)
        print("ok  wide and narrow, light and dark")
        report_size_and_speed(rig, site)
        browser.close()


CHECKS = [
    check_every_example,
    check_typing_by_keyboard_and_offline,
    check_every_language,
    check_mistakes,
    check_links,
    check_cancelling,
    check_files,
    check_sines,
    check_markup_stays_text,
]

if __name__ == "__main__":
    main()
