import pytest

from mixtures.catalogue import snapshot
from mixtures.catalogue.names import UnknownName

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "name", ["dodecane", "nC12", "n-C12", "C12", "n-dodecane", " N-Dodecane ", "112-40-3", "nC₁₂"]
)
def test_names_of_dodecane(name):
    assert snapshot.current().find(name).cas == "112-40-3"


@pytest.mark.parametrize(
    ("typed", "meant"), [("dodecan", "dodecane"), ("hexnae", "hexane"), ("C6H14", "hexane")]
)
def test_a_near_miss_is_refused_with_candidates(typed, meant):
    with pytest.raises(UnknownName) as refusal:
        snapshot.current().find(typed)
    assert meant in refusal.value.candidates
