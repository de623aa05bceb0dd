"""Finds the source that a row's text names, and stores those that are new_sources."""

import hashlib
import re
from collections import defaultdict
from typing import Any

from mixtures.models import Source
from mixtures.models.history import create

from .reading import Citation

_BEFORE_A_DOI = re.compile(r"^(https?://(dx\.)?doi\.org/|doi:?\s*)(?=10\.)")


def name_key(text: str) -> str:
    """Gives what a source is matched by. Letter case does not count, nor what stands before a DOI.

    >>> name_key("https://doi.org/10.1063/1.4865936")
    '10.1063/1.4865936'
    """
    return _BEFORE_A_DOI.sub("", text.lower())


def ids_by_name() -> defaultdict[str, list[int]]:
    """Gives the stored sources' ids under the `name_key` of their keys, DOIs and citations, the keys first."""
    ids = defaultdict(list)
    for column in ("key", "doi", "citation"):
        for pk, name in Source.objects.values_list("pk", column):
            ids[name_key(name)].append(pk)
    return ids


def store(texts: set[str], citations: dict[str, Citation], user: Any, reason: str) -> dict[str, int]:
    """Gives the id of each text's source, which is made if no stored one has that key, DOI or citation."""
    ids = ids_by_name()
    new_sources: dict[str, Source] = {}
    for text in sorted(texts):
        if name_key(text) not in ids:
            citation = citations.get(text, Citation(text, doi=""))
            # A key holds 200 characters. The hash keeps two long citations that start alike apart.
            key = text if len(text) <= 200 else f"{text[:180]}… {hashlib.sha256(text.encode()).hexdigest()[:8]}"
            new_sources.setdefault(name_key(text), Source(key=key, citation=citation.text, doi=citation.doi))
    create(Source, list(new_sources.values()), user, reason)
    ids |= {name: [source.pk] for name, source in new_sources.items()}
    return {text: ids[name_key(text)][0] for text in texts}
