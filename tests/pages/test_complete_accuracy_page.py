"""The accuracy page once every pair has been scored. That takes seconds, so these tests share one page."""

import pytest
from django.db import transaction
from django.test import Client

from .reading import KEYS, assert_each_series_has_its_own_marker, visible_text

pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module")
def accuracy_page(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        page = Client().get("/accuracy/?wait=1", follow=True)
        transaction.set_rollback(True)
    return page


def test_a_class_of_mixture_has_one_marker_of_its_own_on_all_plots(accuracy_page):
    assert_each_series_has_its_own_marker(accuracy_page.context["plots"])


def test_the_complete_accuracy_page_shows_no_key_of_a_model_or_a_source(accuracy_page):
    assert not KEYS.findall(visible_text(accuracy_page))
