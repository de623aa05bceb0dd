"""What a user does on several pages."""

from tests.support.site import PASSWORD


def log_in(page):
    """Fills in the log-in form that the page shows, as the admin."""
    page.get_by_label("Username").fill("boss")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
