"""How long the HTML report takes to write, to open and to answer a click.

Beside it stands the same day as one still picture: a Gantt chart in SVG, opened in the same way.
"""

import statistics
import tempfile
import time
from pathlib import Path

import altgraph
from benchmarks.browser import headless_browser
from benchmarks.common import DATA, attempt, heading, line

REPEATS = 5
PAINTED = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
PICK = "() => document.querySelector('#story .name').click()"


def timed(action, *arguments):
    began = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - began


def visit(browser, path):
    """Seconds until a new tab has painted the file, and then until it has painted a pick."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    opening = timed(page.goto, path.as_uri()) + timed(page.evaluate, PAINTED)
    picking = 0
    if path.suffix == ".html":
        picking = timed(page.evaluate, PICK) + timed(page.evaluate, PAINTED)
    page.close()
    return opening, picking


def measure(browser, name, path, write):
    writing = timed(write, path)
    opens, picks = zip(*(visit(browser, path) for _ in range(REPEATS)), strict=True)
    seconds = writing, statistics.median(opens), max(opens), statistics.median(picks)
    line(name, path.stat().st_size // 1000, *(round(each, 2) or None for each in seconds))


def main():
    airport = altgraph.load_airport("fco")
    heading("The report", "file", "kB", "write, s", "open, s", "slowest open, s", "pick, s")
    with tempfile.TemporaryDirectory() as folder, headless_browser() as browser:
        for case in ("fco-20-1", "fco-800"):
            traffic = altgraph.read_traffic(DATA / "tca" / f"{case}.csv", airport)
            result = attempt(altgraph.TerminalArea(airport, traffic), seconds=3)
            measure(browser, f"{case}, report", Path(folder, "report.html"), result.report)
        still = Path(folder, "gantt.svg")
        measure(browser, f"{case}, still chart", still, lambda to: result.schedule.plot(path=to))


if __name__ == "__main__":
    main()
