import pytest

from mixtures.models import Measurement


@pytest.fixture
def few_bundled_pairs(db):
    """Leaves only the bundled pairs with methanol in use, since scoring all the pairs takes seconds."""
    Measurement.objects.exclude(component_1__name="methanol").update(kind="suspect")
