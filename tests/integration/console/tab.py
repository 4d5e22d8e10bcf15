"""A browser's tab, with the console's own ways of finding things."""

import os
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from harness import PATIENCE

PICTURES = os.environ.get("SICP2MQTT_TEST_PICTURES")
DESKTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
# Chromium logs every request that fails, also one that the test has made fail.
GATEWAY_AWAY = "net::ERR_(CONNECTION_|INCOMPLETE_CHUNKED|EMPTY_RESPONSE)|status of 503"

expect.set_options(timeout=1000 * PATIENCE)


class Tab:
    """Closing it fails the test if the browser's console had an error or a warning that no pattern in `excuses` finds,
    or if the page asked for anything that is not under `url`."""

    name = "browser"

    def __init__(self, browser, url, **options):
        self.url = url
        self.excuses = []
        self._complaints = []
        self._context = browser.new_context(locale="en-GB", **{**DESKTOP, **options})
        self._context.set_default_timeout(1000 * PATIENCE)
        self.page = self._context.new_page()
        self.page.on("console", self._on_message)
        self.page.on("pageerror", lambda error: self._complaints.append(f"uncaught: {error.stack}"))
        self.page.on("request", self._on_request)

    def _on_message(self, message):
        if message.type in ("error", "warning"):
            self._complaints.append(f"{message.text} ({message.location['url']})")

    def _on_request(self, request):
        # The browser's own icons, such as the clock in a time field, are data URLs.
        if not request.url.startswith((self.url, "blob:", "data:")):
            self._complaints.append(f"asked for {request.url}")

    def go(self, fragment=""):
        self.page.goto(self.url + fragment)

    def role(self, role, name=None):
        return self.page.get_by_role(role, name=name, exact=True)

    def press(self, button):
        self.role("button", button).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def card(self, name):
        """A display's card, or its tile in a wall."""
        return self.page.locator(".card, .tile").filter(has=self.page.get_by_text(name, exact=True))

    def shown_names(self):
        return self.page.locator(":is(.card, .tile):not([inert]) .name")

    def control(self, label):
        """A property's row."""
        return self.page.locator(".control").filter(has=self.page.locator(".label").get_by_text(label, exact=True))

    def outcome(self, label):
        return self.control(label).get_by_role("status")

    def switch(self, label, position):
        return self.control(label).get_by_role("button", name=position, exact=True)

    def find_control(self, label):
        self.role("tab", "Settings").click()
        self.role("searchbox", "Search settings").fill(label)
        return self.control(label)

    def fact(self, label):
        return (
            self.page.locator(".facts > div").filter(has=self.role("term").get_by_text(label, exact=True)).locator("dd")
        )

    def scan(self, target, ids=None):
        self.field("Where to look").fill(str(target))
        if ids:
            self.page.get_by_text("Options").click()
            self.field("Monitor ids").fill(ids)
        self.press("Scan")

    def accessibility_faults(self):
        violations = Axe().run(self.page).response["violations"]
        return [f"{one['id']}: {node['html']}: {node['failureSummary']}" for one in violations for node in one["nodes"]]

    def photograph(self, picture):
        if PICTURES:
            self.page.screenshot(path=Path(PICTURES) / f"{picture}.png")

    def audit(self, picture):
        """Asserts that axe finds nothing, however slight, and that the page does not scroll sideways."""
        self.photograph(picture)
        assert self.accessibility_faults() == []
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.page.viewport_size["width"]

    def take_complaints(self):
        complaints, self._complaints = self._complaints, []
        return [line for line in complaints if not any(re.search(excuse, line) for excuse in self.excuses)]

    def tail(self):
        if self.page.is_closed():
            return ""
        return "\n".join([*self._complaints, self.page.locator("body").aria_snapshot()[:6000]])

    def close(self):
        complaints = self.take_complaints()
        self._context.close()
        assert complaints == []
