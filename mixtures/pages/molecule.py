"""A drawing of whatever a name stands for, so that a wrong pick is seen."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from mixtures.catalogue import snapshot
from mixtures.catalogue.structures import rdkit_process
from mixtures.catalogue.substances import LONGEST_STRUCTURE


@require_safe
@cache_control(max_age=86400, public=True)
def drawing(request: HttpRequest) -> HttpResponse:
    """Sends the structure that `?smiles=` gives, as SVG."""
    smiles = request.GET.get("smiles", "")
    if 0 < len(smiles) <= LONGEST_STRUCTURE and smiles.isascii():
        svg = snapshot.current().remember(("drawing", smiles), lambda: rdkit_process.ask("draw", smiles))
        if svg:
            return HttpResponse(svg, content_type="image/svg+xml")
    raise Http404
