"""A drawing of whatever a name stands for, so that a wrong pick is seen."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from mixtures.catalogue import snapshot
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.catalogue.structures import chemist
from mixtures.catalogue.substances import LONGEST_STRUCTURE


@require_safe
@cache_control(max_age=86400, public=True)
def drawing(request: HttpRequest) -> HttpResponse:
    smiles = request.GET.get("smiles", "")
    if not 0 < len(smiles) <= LONGEST_STRUCTURE or not smiles.isascii():
        raise Http404
    if not (svg := snapshot.current().remember(("drawing", smiles), lambda: chemist.ask("draw", smiles))):
        raise Http404
    return HttpResponse(svg, content_type="image/svg+xml")


def pictures(liquids: tuple[Liquid, ...], known: Snapshot) -> list[dict[str, object]]:
    """Those whose structure is known."""
    found = (
        (one, one.smiles or (entry.smiles if (entry := known.reference(one)) else ""))
        for one in dict.fromkeys(liquids)
    )
    return [{"name": one.name, "smiles": smiles, "stored": one.is_stored} for one, smiles in found if smiles]
