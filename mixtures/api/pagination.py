"""Pages of a list. A bad page or size is refused, where the REST framework would pass over it."""

from typing import Any

from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from mixtures.prediction.query.reader import Fields


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_page_size(self, request: Request) -> int:
        fields = Fields(request.query_params.dict(), request.query_params)
        fields.whole_number("page", 1, 10**9, 1)
        size = fields.whole_number("page_size", 1, self.max_page_size, self.page_size)
        fields.finish()
        return size

    def get_paginated_response_schema(self, schema: Any) -> Any:
        """Returns a page's schema without the REST framework's `nullable`, which is no part of OpenAPI 3.1."""
        page = super().get_paginated_response_schema(schema)
        address = {"type": ["string", "null"], "format": "uri"}
        page["properties"] |= {"next": address, "previous": address}
        return page

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        page, size = super().get_schema_operation_parameters(view)
        page["schema"] |= {"minimum": 1}
        size["schema"] |= {"minimum": 1, "maximum": self.max_page_size}
        return [page, size]
