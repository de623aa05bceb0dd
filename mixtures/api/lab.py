"""lab/: one route for each tool, and saved runs."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from mixtures.catalogue import filters, snapshot
from mixtures.fitting import film, jobs
from mixtures.lab import registry, runs, saving
from mixtures.lab.tool import Tool
from mixtures.lab.tools import sorption
from mixtures.models import LabRun, Measurement

from . import lab_shapes
from .access import ByAction
from .base import Endpoint, PublicEndpoint, Table
from .fits import FitSerializer, accepted


def _view(tool: Tool) -> Any:
    """Returns the view that answers for this tool at once."""

    class Reduce(PublicEndpoint):
        __doc__ = f"{tool.title}. {tool.lead}"
        tabular = False

        @extend_schema(request=lab_shapes.body(tool), responses={200: lab_shapes.ANSWER})
        def post(self, request: Request) -> Response:
            return Response(registry.answer(tool, request.data, snapshot.current()))

    return Reduce.as_view()


class Sorption(Endpoint):
    """Queues a fit of a film's sorption kinetics. Its result comes from fits/ID/."""

    tabular = False
    permission_classes = (ByAction,)
    action = "create"
    needs = {"create": "mixtures.add_fitjob"}

    @extend_schema(request=lab_shapes.body(sorption.TOOL), responses={202: FitSerializer})
    def post(self, request: Request) -> Response:
        return accepted(jobs.submit(film.request(request.data), request.user), request)


class LabRunSerializer(serializers.ModelSerializer[LabRun]):
    measurements: Any = serializers.PrimaryKeyRelatedField(many=True, read_only=True)

    class Meta:
        model = LabRun
        fields = ["id", "tool", "created", "measurements", "readings"]


class WithdrawalSerializer(serializers.Serializer[Any]):
    measurements: Any = serializers.PrimaryKeyRelatedField(many=True, queryset=Measurement.objects.all())
    fits = serializers.ListField(child=serializers.CharField(), help_text="Those that go out of force.")


class Runs(Table):
    """Raw readings that were saved as measurements."""

    queryset = LabRun.standing().prefetch_related("measurements")
    serializer_class = LabRunSerializer
    filterset_class = filters.LabRunFilter
    needs = {"create": "mixtures.add_measurement", "withdraw": "mixtures.delete_measurement"}

    @extend_schema(request=lab_shapes.SAVE, responses={201: LabRunSerializer})
    def create(self, request: Request) -> Response:
        """Reduces the readings, and stores them with the measurements that they give."""
        return Response(LabRunSerializer(saving.save(request.data, request.user)).data, status=201)

    @extend_schema(request=None, responses=WithdrawalSerializer)
    @action(["GET", "POST"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """GET shows what would go. POST deletes the run's measurements, and hides its readings."""
        run = self.get_object()
        losses = WithdrawalSerializer(runs.losses([run])).data
        if request.method == "POST":
            runs.withdraw(run)
        return Response(losses)


urlpatterns = [
    path(f"lab/{key}/", Sorption.as_view() if tool is sorption.TOOL else _view(tool), name=f"lab-{key}")
    for key, tool in registry.TOOLS.items()
]
