"""Takes the manual's pictures from the demo: `python -m docs.screenshots`."""

import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.browser.demo import Demo, accept_as, play
from tests.servers import site_environment
from tests.support import chromium

IMAGES = Path(__file__).parent / "images"
DESKTOP, PHONE = 1100, 360


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as unused,
        Demo(site_environment(unused)) as demo,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium())
        page = browser.new_page(base_url=demo.url)
        page.goto("/sign-in/")
        before_the_launch(page)
        during_the_run(page)
        after_the_close(page)


def before_the_launch(page: Page) -> None:
    play(page, "Chair")
    follow(page, "Ecology")
    save("checklist", shot(page))
    follow(page, "PhD Grants", "Earth sciences", "Compare the protocols")
    page.locator("main form button").click()
    page.locator("main svg").first.wait_for()
    save("forecast", shot(page, height=1320))
    follow(page, "Overview", "Review the launch")
    page.get_by_role("button", name="Launch with Safe").click()


def during_the_run(page: Page) -> None:
    steps: list[Image.Image] = []
    accept_as(page, "Alice Fontaine", lambda: steps.append(shot(page, PHONE, 1250)))
    save("answering", *steps)
    accept_as(page, "Chiara Bellandi")
    play(page, "Chair")
    page.get_by_role("link", name="Nguyễn Quốc Bảo").first.wait_for()
    save("dashboard", shot(page, height=845))
    follow(page, "Nguyễn Quốc Bảo")
    page.wait_for_load_state("networkidle")
    save("why", shot(page))


def after_the_close(page: Page) -> None:
    accept_as(page, "Δήμητρα Παπαδάκη")
    accept_as(page, "Nguyễn Quốc Bảo")
    play(page, "Chair")
    page.get_by_role("heading", name="settled").wait_for()
    follow(page, "Results")
    page.get_by_role("button", name="Close the run").click()
    page.locator(".notice.success", has_text="best").wait_for()
    save("results", shot(page))


def follow(page: Page, *links: str) -> None:
    for name in links:
        page.get_by_role("link", name=name).first.click()
        page.wait_for_load_state()


def shot(page: Page, width: int = DESKTOP, height: int = 1400) -> Image.Image:
    page.set_viewport_size({"width": width, "height": 600})
    page.locator(".demo, footer").evaluate_all("bars => bars.forEach(bar => bar.hidden = true)")
    image = Image.open(BytesIO(page.screenshot(full_page=True)))
    page.locator(".demo").evaluate("bar => bar.hidden = false")
    return image.crop((0, 0, width, min(height, image.height)))


def save(name: str, *images: Image.Image, gap: int = 24) -> None:
    """Side by side, and in few colours, which keeps the repository small."""
    size = (sum(image.width + gap for image in images) - gap, max(i.height for i in images))
    sheet = Image.new("RGB", size, "#d8dde4")
    for place, image in enumerate(images):
        sheet.paste(image, (place * (image.width + gap), 0))
    sheet.quantize(dither=Image.Dither.NONE).save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
