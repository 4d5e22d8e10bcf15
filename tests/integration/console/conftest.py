"""One Chromium serves all the tests of a process. Each test has a gateway and a browser profile of its own."""

import shutil

import pytest
from playwright.sync_api import sync_playwright
from tab import GATEWAY_AWAY, Tab


@pytest.fixture(scope="session")
def browser(only_loopback):
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-proxy-server"])
        yield chromium
        chromium.close()


class Site:
    """A gateway with its console on, which keeps its port and its `data_dir` from one start to the next."""

    def __init__(self, start_gateway, port, data_dir):
        self.port = port
        self.url = f"http://127.0.0.1:{port}/"
        self.data_dir = data_dir
        self.gateway = None
        self.tabs = []
        self._start_gateway = start_gateway

    def config(self, displays=None, http=(), **more):
        http = {"listen": f"127.0.0.1:{self.port}", **dict(http)}
        config = {"http": http, "data_dir": self.data_dir, "poll_interval": "1s", "displays": displays, **more}
        return {key: value for key, value in config.items() if value is not None}

    def start(self, displays=None, *, broker=None, **more):
        self.gateway = self._start_gateway(self.config(displays, **more), broker=broker)
        self.gateway.wait_for(f"console is at {self.url}")

    def stop(self):
        for tab in self.tabs:
            tab.excuses.append(GATEWAY_AWAY)
        self.gateway.stop()


@pytest.fixture
def site(start_gateway, free_port, tmp_path):
    (tmp_path / "data").mkdir()
    return Site(start_gateway, free_port(), tmp_path / "data")


@pytest.fixture
def open_tab(browser, site, started):
    """open_tab("#/find", url=…, color_scheme=…) takes the options of Playwright's new_context."""

    def open_one(fragment="", url=None, **options):
        tab = started.add(Tab(browser, url or site.url, **options))
        site.tabs.append(tab)
        tab.go(fragment)
        return tab

    return open_one
