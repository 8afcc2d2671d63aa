"""Starting a browser and `matchcore serve`, and using its page as a person does."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

PATIENCE = 60  # seconds, which only a failing test uses up


def start_browser():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    for switch in (
        "headless=new",
        "no-sandbox",  # which a container's root user cannot set up
        "disable-dev-shm-usage",
        "disable-gpu",
        "disable-background-networking",
        "disable-component-update",
        "disable-default-apps",
        "disable-sync",
        "no-first-run",
        "no-proxy-server",
        "host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE localhost , EXCLUDE 127.0.0.1",
        "window-size=1200,900",
    ):
        options.add_argument(f"--{switch}")
    # With the driver named, Selenium looks for nothing online.
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


class Server:
    def __init__(self, process, scratch):
        self.process, self.scratch = process, scratch
        self.address = process.stdout.readline().strip()
        self.port, self.root = urlsplit(self.address).port, urlsplit(self.address).path

    def request(self, method, path, body=None, headers=None):
        """A path that starts with a slash goes as it is, and any other under the token."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path if path.startswith("/") else self.root + path, body, headers or {})
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    def upload(self, name, content):
        content = content.encode() if isinstance(content, str) else content
        return json.loads(self.request("POST", f"upload?name={quote(name)}", content).body)["file"]

    def poll(self, view, choices, watcher="a test"):
        return json.loads(
            self.request("POST", f"work/{view}", json.dumps({"choices": choices, "watcher": watcher})).body
        )

    def ask(self, view, choices):
        return until(lambda: "progress" not in (reply := self.poll(view, choices)) and reply)

    def workers(self):
        import psutil

        return psutil.Process(self.process.pid).children()


def _heed():
    """Tests that run in the background or under nohup would pass on their deafness."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


@contextmanager
def serving(scratch, *arguments, **environment):
    """Its temporary folder is made in `scratch`, and what it says beside the address goes to `said`."""
    scratch.mkdir(exist_ok=True)
    said = Path(f"{scratch}.log")
    command = [sys.executable, "-m", "matchcore", "serve", *arguments]
    environment = os.environ | {"TMPDIR": str(scratch)} | environment
    with (
        said.open("w") as log,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, env=environment, preexec_fn=_heed
        ) as process,
    ):
        try:
            yield Server(process, scratch)
        finally:
            process.send_signal(signal.SIGTERM)
    assert "Traceback" not in said.read_text()


class Page:
    def __init__(self, browser, server, downloads, width=1280, height=800):
        self.browser, self.server, self.downloads = browser, server, downloads
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "screen"})
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)})
        browser.get("about:blank")
        browser.get(server.address)
        self.settle()

    def settle(self):
        script = "return location.hash && !document.querySelector('[aria-busy=true], #action .status:not(:empty)')"
        until(lambda: self.browser.execute_script(script))
        return self

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def button(self, words, inside="body"):
        script = """return [...document.querySelectorAll(`${arguments[1]} :is(button, summary)`)]
            .find((each) => each.checkVisibility() && each.textContent.includes(arguments[0]))"""
        found = self.browser.execute_script(script, words, inside)
        assert found, f"There is no button {words!r} in: {self.said(inside)}"
        return found

    def click(self, words, inside="body"):
        self.button(words, inside).click()
        return self.settle()

    def bring(self, path, key="game"):
        self.find(f"input[type=file][data-takes={key}]").send_keys(str(path))
        return self.settle()

    def control(self, name):
        script = """return [...document.getElementsByName(arguments[0])].find((each) => each.checkVisibility())"""
        return self.browser.execute_script(script, name)

    def type(self, name, text):
        self.control(name).send_keys("\ue009a\ue000", text or "\ue003", "\n")  # Ctrl-A first
        return self.settle()

    def pay(self, party, amount):
        return self.type(f"pay:{json.dumps([party], ensure_ascii=False)}", amount)

    def pick(self, name, value, wait=True):
        from selenium.webdriver.support.select import Select

        Select(self.control(name)).select_by_value(value)
        return self.settle() if wait else self

    def said(self, selector):
        script = """return [...document.querySelectorAll(arguments[0])].filter((each) => each.checkVisibility())
            .map((each) => each.innerText ?? each.textContent).join("\\n")"""
        return self.browser.execute_script(script, selector)

    def rows(self, inside):
        script = """return [...document.querySelectorAll(`${arguments[0]} tbody tr`)].map((row) =>
            [...row.cells].map((cell) => cell.querySelector("input")?.value ?? cell.textContent.trim()))"""
        return self.browser.execute_script(script, inside)

    def download(self, words, name, inside="body"):
        path = self.downloads / name
        path.unlink(missing_ok=True)
        self.click(words, inside)
        assert not self.said("#action")
        until(lambda: path.exists() and path.stat().st_size and not list(self.downloads.glob("*.crdownload")))
        return path
