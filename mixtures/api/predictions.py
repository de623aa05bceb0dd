"""predict/, curve/ and batch/."""

import numpy as np
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine
from mixtures.prediction.answers import breakdown, isotherm, results
from mixtures.prediction.batches import batch
from mixtures.prediction.query import (
    BlendQuery,
    Query,
    parse_blend,
    parse_bubble_point,
    parse_curve,
    parse_liquid,
    parse_solute,
    parse_state,
)

from . import shapes
from .base import PublicEndpoint
from .formats import results_response
from .parsers import StatesParser
from .tables import answers_response, isotherm_response


class OneState(PublicEndpoint):
    """A route that predicts at one state, and answers as JSON or CSV."""

    file_name = "prediction"
    layout = results.PAIR
    # The coefficient without which the route answers 422.
    quantity = ""

    def answer(self, query: Query | BlendQuery) -> HttpResponseBase:
        return self.respond(answers.point(engine.predict(query.mixture(), query.model)))

    def respond(self, answer: answers.Answer) -> HttpResponseBase:
        if self.quantity and (reason := answer[self.quantity].get("reason")):
            return Response(answer | {"reason": reason, "errors": {self.quantity: [reason]}}, status=422)
        return answers_response(self.file_name, [answer], self.layout) if self.as_csv else Response(answer)


class Predict(OneState):
    """D, D_T and S_T of two liquids at one state, each with its 95 % interval."""

    @extend_schema(parameters=shapes.STATE_PARAMETERS, responses={200: shapes.ANSWER})
    def get(self, request: Request) -> HttpResponseBase:
        return self.answer(parse_state(self.query(), snapshot.current()))


class PredictOne(OneState):
    """The same answer as predict/, but 422 if this route's coefficient has no value."""

    @extend_schema(parameters=shapes.STATE_PARAMETERS, responses={200: shapes.ANSWER, 422: shapes.UNANSWERED})
    def get(self, request: Request) -> HttpResponseBase:
        return self.answer(parse_state(self.query(), snapshot.current(), self.quantity))


class GcUnidif(OneState):
    """D by GC-UNIDIF, as printed unless `model` says otherwise, with its groups, terms and limits."""

    quantity = "D"

    @extend_schema(
        parameters=shapes.STATE_PARAMETERS, responses={200: shapes.GC_UNIDIF, 422: shapes.UNANSWERED}
    )
    def get(self, request: Request) -> HttpResponseBase:
        query = breakdown.parse(self.query(), snapshot.current())
        prediction = engine.predict(query.mixture(), query.model)
        return self.respond(
            answers.point(prediction) | {"gc_unidif": breakdown.group_contributions(prediction)}
        )


class SelfDiffusion(OneState):
    """The self-diffusion coefficient of one liquid."""

    file_name = "self-diffusion"
    layout = results.LIQUID
    quantity = "D_self"

    @extend_schema(
        parameters=shapes.LIQUID_PARAMETERS, responses=dict.fromkeys((200, 422), shapes.SELF_DIFFUSION)
    )
    def get(self, request: Request) -> HttpResponseBase:
        return self.answer(parse_liquid(self.query(), snapshot.current()))


@extend_schema(responses=dict.fromkeys((200, 422), shapes.DILUTE))
class Dilute(OneState):
    """D of a trace of one solute in a solvent, pure or mixed."""

    file_name = "dilute"
    layout = results.SOLUTE
    quantity = "D"

    def is_costly(self) -> bool:
        """Counts a mixed solvent as costly, since it is a blend."""
        return super().is_costly() or "fractions" in self.request.GET

    @extend_schema(parameters=shapes.DILUTE_PARAMETERS)
    def get(self, request: Request) -> HttpResponseBase:
        return self.answer(parse_solute(self.query(), snapshot.current()))

    @extend_schema(request=shapes.DILUTE_BODY)
    def post(self, request: Request) -> HttpResponseBase:
        return self.answer(parse_solute(request.data, snapshot.current()))


class Multicomponent(OneState):
    """D'_T and S'_T of each of 3 to 100 components, and their Fick matrix."""

    file_name = "multicomponent"
    layout = results.BLEND

    @extend_schema(request=shapes.BLEND_BODY, responses={200: shapes.BLEND})
    def post(self, request: Request) -> HttpResponseBase:
        return self.answer(parse_blend(request.data, snapshot.current()))


class BubblePressure(OneState):
    """The pressure below which 2 to 100 non-polar liquids and gases cease to be one dense phase."""

    file_name = "bubble-pressure"
    layout = results.BUBBLE
    quantity = "bubble_pressure"

    @extend_schema(request=shapes.BUBBLE_BODY, responses=dict.fromkeys((200, 422), shapes.BUBBLE))
    def post(self, request: Request) -> HttpResponseBase:
        return self.respond(
            answers.point(engine.bubble_pressure(parse_bubble_point(request.data, snapshot.current())))
        )


class Isotherm(PublicEndpoint):
    """The activity of water in drying polyacrylamide, and the glass transition."""

    @extend_schema(parameters=shapes.ISOTHERM_PARAMETERS, responses={200: shapes.ISOTHERM})
    def get(self, request: Request) -> HttpResponseBase:
        answer = isotherm.answer(self.query())
        return isotherm_response(answer) if self.as_csv else Response(answer)


class Curve(PublicEndpoint):
    """The three coefficients over compositions from 0 to 1, evenly spaced in `basis`, or over temperature."""

    def is_costly(self) -> bool:
        """Counts a curve as costly if it sets its points. With the default it costs no more than the
        calculator.
        """
        return super().is_costly() or "points" in self.request.GET

    @extend_schema(parameters=shapes.CURVE_PARAMETERS, responses={200: shapes.CURVE}, tags=["predict"])
    def get(self, request: Request) -> HttpResponseBase:
        query = parse_curve(self.query(), snapshot.current())
        prediction = engine.predict(query.mixture(), query.model)
        if self.as_csv:
            count = np.broadcast(query.fraction_1, query.temperature).size
            return answers_response("curve", answers.each(prediction, count))
        return Response(answers.curve(prediction))


class Batch(PublicEndpoint):
    """Many states, answered in order. A bad state gets its own `error`."""

    parser_classes = (StatesParser,)

    @extend_schema(request=shapes.BATCH_BODY, responses={200: shapes.BATCH}, tags=["predict"])
    def post(self, request: Request) -> HttpResponseBase:
        answered_states = batch.answer(request.data, snapshot.current(), as_json=not self.as_csv)
        return answers_response("batch", answered_states) if self.as_csv else results_response(answered_states)
