"""Headless Chromium, for the report's tests, benchmark and pictures."""

import os
import shutil
from contextlib import contextmanager

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_browser():
    return os.environ.get("ALTGRAPH_BROWSER") or shutil.which("chromium")


@contextmanager
def headless_browser():
    from playwright.sync_api import sync_playwright

    if not find_browser():
        raise SystemExit("no chromium on PATH; install it, or name a Chrome in ALTGRAPH_BROWSER")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=find_browser(), args=QUIET)
