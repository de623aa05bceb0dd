"""predict/, curve/ and batch/."""

import numpy as np
from django.http.response import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from mixtures.catalogue import snapshot
from mixtures.prediction import answers, engine
from mixtures.prediction.answers import batch, breakdown, isotherm
from mixtures.prediction.answers import blend as blend_answers
from mixtures.prediction.query import blend, parse_curve, parse_liquid, parse_state
from mixtures.prediction.query import solute as dilute

from . import shapes
from .base import PublicEndpoint
from .formats import results_response
from .parsers import StatesParser
from .tables import answers_response, blend_response, dilute_response, isotherm_response, liquid_response


class Predict(PublicEndpoint):
    """D, D_T and S_T of two liquids at one state, each with its 95 % interval."""

    @extend_schema(parameters=shapes.STATE_PARAMETERS, responses={200: shapes.ANSWER})
    def get(self, request: Request) -> HttpResponseBase:
        query = parse_state(self.query(), snapshot.current())
        return self.respond(answers.point(engine.predict(query.mixture(), query.model)))

    def respond(self, answer: answers.Answer) -> HttpResponseBase:
        return answers_response("prediction", [answer]) if self.as_csv else Response(answer)


class PredictOne(Predict):
    """The same answer as predict/, but 422 if this route's coefficient has no value."""

    quantity = ""

    @extend_schema(parameters=shapes.STATE_PARAMETERS, responses={200: shapes.ANSWER, 422: shapes.UNANSWERED})
    def get(self, request: Request) -> HttpResponseBase:
        query = parse_state(self.query(), snapshot.current(), self.quantity)
        return self.respond(answers.point(engine.predict(query.mixture(), query.model)))

    def respond(self, answer: answers.Answer) -> HttpResponseBase:
        if reason := answer[self.quantity].get("reason"):
            return Response(answer | {"reason": reason, "errors": {self.quantity: [reason]}}, status=422)
        return super().respond(answer)


class GcUnidif(PredictOne):
    """D by GC-UNIDIF, as printed unless `model` says otherwise, with its groups, terms and limits."""

    quantity = "D"

    @extend_schema(
        parameters=shapes.STATE_PARAMETERS, responses={200: shapes.GC_UNIDIF, 422: shapes.UNANSWERED}
    )
    def get(self, request: Request) -> HttpResponseBase:
        query = breakdown.parse(self.query(), snapshot.current())
        prediction = engine.predict(query.mixture(), query.model)
        return self.respond(answers.point(prediction) | {"gc_unidif": breakdown.of(prediction)})


class SelfDiffusion(PredictOne):
    """The self-diffusion coefficient of one liquid."""

    quantity = "D_self"

    @extend_schema(
        parameters=shapes.LIQUID_PARAMETERS, responses=dict.fromkeys((200, 422), shapes.SELF_DIFFUSION)
    )
    def get(self, request: Request) -> HttpResponseBase:
        query = parse_liquid(self.query(), snapshot.current())
        answer = answers.point(engine.predict(query.mixture(), query.model))
        return liquid_response(answer) if self.as_csv and answer["D_self"]["value"] else self.respond(answer)


class Dilute(PredictOne):
    """D of a trace of one solute in a solvent, pure or mixed."""

    quantity = "D"

    @extend_schema(parameters=shapes.DILUTE_PARAMETERS, responses=dict.fromkeys((200, 422), shapes.DILUTE))
    def get(self, request: Request) -> HttpResponseBase:
        return self._answer(self.query())

    @extend_schema(
        request={"application/json": shapes.DILUTE_BODY}, responses=dict.fromkeys((200, 422), shapes.DILUTE)
    )
    def post(self, request: Request) -> HttpResponseBase:
        self.query(known=())
        return self._answer(request.data)

    def _answer(self, given: object) -> HttpResponseBase:
        answer = dilute.point(dilute.parse(given, snapshot.current()))
        return dilute_response(answer) if self.as_csv and answer["D"]["value"] else self.respond(answer)


class Multicomponent(PublicEndpoint):
    """D'_T and S'_T of each of 3 to 10 components, and their Fick matrix."""

    @extend_schema(request={"application/json": shapes.BLEND_BODY}, responses={200: shapes.BLEND})
    def post(self, request: Request) -> HttpResponseBase:
        self.query(known=())
        answer = blend_answers.point(blend.parse(request.data, snapshot.current()))
        return blend_response(answer) if self.as_csv else Response(answer)


class Isotherm(PublicEndpoint):
    """The activity of water in drying polyacrylamide, and the glass transition."""

    @extend_schema(parameters=shapes.ISOTHERM_PARAMETERS, responses={200: shapes.ISOTHERM})
    def get(self, request: Request) -> HttpResponseBase:
        answer = isotherm.answer(self.query())
        return isotherm_response(answer) if self.as_csv else Response(answer)


class Curve(PublicEndpoint):
    """The three coefficients over compositions from 0 to 1, evenly spaced in `basis`, or over temperature."""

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

    @extend_schema(
        request={"application/json": shapes.BATCH_BODY}, responses={200: shapes.BATCH}, tags=["predict"]
    )
    def post(self, request: Request) -> HttpResponseBase:
        self.query(known=())
        results = batch.answer(request.data, snapshot.current(), as_json=not self.as_csv)
        return answers_response("batch", results) if self.as_csv else results_response(results)
