"""Adds to the OpenAPI schema what every route shares: the error answers and `format`."""

from collections.abc import Collection
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent

FIELD_ERRORS = {"type": "object", "additionalProperties": {"type": "array", "items": {"type": "string"}}}


def record(optional: Collection[str] = (), /, **properties: Any) -> dict[str, Any]:
    """Returns the schema of an object with these properties. All are required but those named in `optional`."""
    return {
        "type": "object",
        "properties": properties,
        "required": [name for name in properties if name not in optional],
    }


def listing(items: Any, **limits: int) -> dict[str, Any]:
    """Returns the schema of an array of these items."""
    return {"type": "array", "items": items, **limits}


def nullable(schema: Any) -> dict[str, Any]:
    return {"anyOf": [schema, {"type": "null"}]}


def json_body(schema: dict[str, Any], example: dict[str, Any]) -> dict[str, Any]:
    """Returns the description of a request whose body is JSON of this schema."""
    return {"application/json": schema | {"examples": [example]}}


class Schema(AutoSchema):
    view: Any

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        """Returns one route's description, with its error answers and, for a table, its formats."""
        operation: Any = super().get_operation(*args, **kwargs)
        if not operation:
            return operation
        errors = ResolvedComponent("Errors", ResolvedComponent.SCHEMA, record(errors=FIELD_ERRORS), "Errors")
        self.registry.register_on_missing(errors)
        responses = operation["responses"]
        responses["4XX"] = {
            "description": "For each field, what is wrong and how to mend it.",
            "content": {"application/json": {"schema": errors.ref}},
        }
        responses["414"] = {
            "description": "The web server refuses an address of over 4 kB.",
            "content": {"text/html": {}},
        }
        if getattr(self.view, "tabular", False) and getattr(self.view, "action", "list") == "list":
            parameter = {
                "in": "query",
                "name": "format",
                "schema": {"type": "string", "enum": list(self.view.formats)},
            }
            operation.setdefault("parameters", []).append(parameter)
            responses["200"]["content"]["text/csv"] = {"schema": {"type": "string"}}
        return operation

    def _is_list_view(self, serializer: Any = None) -> bool:
        return hasattr(self.view, "records") or super()._is_list_view(serializer)
