"""The planning page in Chromium, worked by real pointer events and keys."""

from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

_PATIENCE = 180
_MIDDLE = """
    const box = arguments[0].getBoundingClientRect();
    return [box.left + box.width / 2, box.top + box.height / 2];
"""
_MARK = """
    const marks = [...document.querySelectorAll("#marks > g")];
    const mark = marks.find((mark) => mark.textContent === arguments[0]);
    const { e, f } = mark.getScreenCTM();
    return [e, f];
"""


class PlanningPage:
    def __init__(self, browser, root, query="", pointer="mouse"):
        self.browser = browser
        self.pointer = pointer
        browser.get(f"{root}planning{query}")
        self.until(lambda: self.text("#hint") and not self.all("[inert]"))

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def until(self, condition):
        return WebDriverWait(self.browser, _PATIENCE, 0.05).until(lambda _: condition())

    def press(self, selector):
        self.until(lambda: any(each.is_displayed() and each.is_enabled() for each in self.all(selector)))
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", self.find(selector))
        self.find(selector).click()

    def fill(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a", Keys.NULL, text)

    def keys(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def middle(self, selector):
        return self.browser.execute_script(_MIDDLE, self.find(selector))

    def mark(self, sensor):
        return self.browser.execute_script(_MARK, sensor)

    def at(self, right, down):
        """Return the point of the window that lies so many pixels from the middle of the map."""
        x, y = self.middle("#viewport")
        return x + right, y + down

    def drag(self, first, *rest):
        actions = ActionBuilder(self.browser, mouse=PointerInput(self.pointer, self.pointer), duration=0)
        actions.pointer_action.move_to_location(*first).pointer_down()
        for point in rest:
            actions.pointer_action.move_to_location(*point)
        actions.pointer_action.pointer_up()
        actions.perform()

    def tap(self, *offsets):
        for offset in offsets:
            self.drag(self.at(*offset))

    def start(self, selector):
        if not self.find("#starting").is_displayed():
            self.press("#start")
        self.press(selector)
        self.until(lambda: self.text("#message") != "Opening…")

    def share(self):
        """Wait for the plan to be measured, and return the share that the page shows."""
        self.until(lambda: self.text("#message") or (self.text("#covered") and not self.all(".measuring")))
        return self.text("#covered") or self.text("#message")

    def plan(self):
        self.press("#plan")
        self.until(lambda: not self.find("#solving").is_displayed())
        return self.share()

    def publish(self, name, author):
        self.press("#publish")
        self.fill("#plan-name", name)
        self.fill("#author", author)
        self.press("#confirm")
        self.until(lambda: self.text("#message") or self.text("#conflict-text"))

    def reload(self):
        self.browser.refresh()
        self.until(lambda: self.text("#hint"))

    def errors(self):
        """Return what the scripts threw, or the policy refused. A SOAP fault's status is no such thing."""
        return [entry["message"] for entry in self.browser.get_log("browser") if entry["source"] != "network"]
