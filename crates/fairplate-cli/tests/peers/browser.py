"""Uses a page in headless Chromium as a person would, and prints as JSON what was seen."""

import hashlib
import io
import json
import shutil
import sys
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright


def look(page: Page) -> dict[str, object]:
    """A digest of the view once it rests, and the shares of it that are covered and in colour."""
    page.wait_for_selector("#view[aria-busy=false]")
    pixels = np.asarray(Image.open(io.BytesIO(page.locator("#view").screenshot())).convert("RGB"), dtype=int)
    return {
        "digest": hashlib.sha256(pixels.tobytes()).hexdigest(),
        "covered": float(np.mean(pixels.min(axis=2) < 250)),
        "coloured": float(np.mean(np.ptp(pixels, axis=2) > 20)),
    }


with sync_playwright() as playwright:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    page = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"]).new_page()
    page.set_viewport_size({"width": 800, "height": 500})
    address = Path(sys.argv[1]).resolve().as_uri()
    errors: list[str] = []
    requests: list[str] = []
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(error.message))
    page.on("request", lambda request: requests.append(request.url) if request.url != address else None)
    page.goto(address)

    views = {}
    for name in page.locator("#colouring option").all_inner_texts():
        page.select_option("#colouring", label=name)
        views[name] = look(page)
    page.select_option("#colouring", index=0)
    page.mouse.move(200, 200)
    page.mouse.down()
    page.mouse.move(260, 220)
    page.mouse.up()
    views["turned"] = look(page)
    page.dispatch_event("#view", "wheel", {"deltaY": -200, "clientX": 250, "clientY": 250})
    views["zoomed"] = look(page)
    page.mouse.move(250, 250)

    seen = {"readout": page.inner_text("#readout"), "title": page.title(), "panel": page.inner_text("aside")}
    print(json.dumps({"views": views, "errors": errors, "requests": requests, **seen}))
