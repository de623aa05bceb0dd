"""Adds to the OpenAPI schema what every route shares: the error answers and `format`."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent

TEXTS = {"type": "array", "items": {"type": "string"}}
FIELD_ERRORS = {"type": "object", "additionalProperties": TEXTS}


def record(optional: tuple[str, ...] = (), /, **properties: Any) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": properties,
        "required": [p for p in properties if p not in optional],
    }


def listing(items: Any, **limits: int) -> dict[str, Any]:
    return {"type": "array", "items": items, **limits}


def nullable(schema: Any) -> dict[str, Any]:
    return {"anyOf": [schema, {"type": "null"}]}


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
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
                "schema": {"type": "string", "enum": list(getattr(self.view, "formats", ()))},
            }
            operation.setdefault("parameters", []).append(parameter)
            responses["200"]["content"]["text/csv"] = {"schema": {"type": "string"}}
        return operation

    def _is_list_view(self, serializer: Any = None) -> bool:
        return hasattr(self.view, "records") or super()._is_list_view(serializer)
