"""What a user does on the page, by the words that they see there."""

import re

from playwright.sync_api import expect

DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, bytes] of files)
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


class User:
    def __init__(self, page, folder):
        self.page = page
        self.folder = folder
        self.yaml = page.get_by_label("The study, in YAML")
        self.preview = page.locator("#preview[aria-busy=false]")
        self.report = page.locator("#comparison[aria-busy=false]")
        self.answer = page.locator("#answer[aria-busy=false]")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def choose(self, name):
        self.page.get_by_role("radio", name=name).check()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def fill(self, entries):
        for label, entry in entries.items():
            self.field(label).fill(str(entry))

    def sees_alert(self, words):
        expect(self.page.get_by_role("alert").filter(has_text=words)).to_be_visible()

    def is_told(self, words):
        expect(self.answer.locator(".advice")).to_contain_text(words)

    def download(self, name):
        with self.page.expect_download() as arriving:
            self.press(name)
        path = self.folder / arriving.value.suggested_filename
        arriving.value.save_as(path)
        return path

    def open(self, name, path):
        with self.page.expect_file_chooser() as chooser:
            self.press(name)
        chooser.value.set_files(path)

    def drop(self, *paths):
        self.page.evaluate(DROP, [[path.name, list(path.read_bytes())] for path in paths])

    def open_plan(self, path):
        self.drop(path)
        expect(self.page.locator("#plan-name")).to_contain_text(path.name)
        expect(self.answer).to_be_visible()

    def go_back_to(self, words):
        if self.page.locator("#earlier").get_attribute("open") is None:
            self.page.get_by_text("Go back to an earlier test").click()
        self.page.get_by_role("button", name=words).click()
        expect(self.page.locator("#plan-about")).to_contain_text(words)

    def record(self, *entries):
        """Types a stage's result into its fields, in their order."""
        recorded = self.page.get_by_role("list", name="Recorded stages").locator("li")
        expect(self.answer).to_be_visible()
        before = recorded.count()
        fields = self.page.locator("#stage input")
        expect(fields).to_have_count(len(entries))
        for field, entry in zip(fields.all(), entries, strict=True):
            field.fill(str(entry))
        self.press("Record this stage")
        expect(recorded).to_have_count(before + 1)


def parts_of(html, kind):
    """The texts of a report's paragraphs of advice, or of its table cells."""
    if kind == "advice":
        return re.findall(r"<p>(.*?)</p>", re.search(r'"advice">(.*?)</div>', html, re.S)[1])
    return re.findall(r"<td[^>]*>(.*?)</td>", html)
