"""The admin's forms, filled in as a browser would."""

from html.parser import HTMLParser


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values = {}
        self._name = None
        self._is_in_text = False

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self._name = attributes.get("name", self._name)
        self._is_in_text = tag == "textarea"
        is_unticked = attributes.get("type") == "checkbox" and "checked" not in attributes
        if tag == "input" and attributes.get("type") != "submit" and not is_unticked:
            self.values[self._name] = attributes.get("value", "on" if "checked" in attributes else "")
        if tag == "option" and "selected" in attributes:
            self.values[self._name] = attributes["value"]

    def handle_data(self, text):
        if self._is_in_text:
            self.values[self._name] = text.removeprefix("\n")
        self._is_in_text = False


def values_on(page):
    """Gives what a browser would post from this page, if nothing were changed."""
    controls = _Controls()
    controls.feed(page.text)
    return {name: value for name, value in controls.values.items() if name and "__prefix__" not in name}


def address_of(row):
    return f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/change/"


def prefix_of(form, table, name):
    """Gives the start of the field names of the inline row that has this name."""
    return next(
        key[:-4]
        for key, value in form.items()
        if key.startswith(table) and key.endswith("-name") and value == name
    )


def with_new_row(form, table, **fields):
    place = int(form[f"{table}-TOTAL_FORMS"])
    row = {f"{table}-{place}-{name}": value for name, value in fields.items()}
    return form | row | {f"{table}-TOTAL_FORMS": place + 1}
