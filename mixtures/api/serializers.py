"""The tables as JSON."""

from typing import Any

from rest_framework import serializers

from mixtures.models import Component, ComponentGroup, Constant, Curve, Source


class ConstantSerializer(serializers.ModelSerializer[Constant]):
    source: Any = serializers.CharField(source="shown_source")

    class Meta:
        model = Constant
        fields = ["name", "value", "unit", "origin", "source"]


class CurveSerializer(ConstantSerializer):
    class Meta:
        model = Curve
        fields = [*ConstantSerializer.Meta.fields, "temperature_K", "coefficients", "lowest_K", "highest_K"]


class GroupSerializer(serializers.ModelSerializer[ComponentGroup]):
    name = serializers.CharField(source="subgroup.name")
    main_group = serializers.CharField(source="subgroup.main_group")
    R = serializers.FloatField(source="subgroup.R")
    Q = serializers.FloatField(source="subgroup.Q")

    class Meta:
        model = ComponentGroup
        fields = ["subgroup", "name", "main_group", "R", "Q", "count"]


class ComponentSerializer(serializers.ModelSerializer[Component]):
    synonyms = serializers.SerializerMethodField()
    curves = CurveSerializer(many=True)
    constants = ConstantSerializer(many=True)
    groups = GroupSerializer(many=True)

    class Meta:
        model = Component
        fields = [
            "id",
            "name",
            "cas",
            "formula",
            "molar_mass",
            "family",
            "source",
            "synonyms",
            "curves",
            "constants",
            "groups",
            "smiles",
            "inchikey",
        ]

    def get_synonyms(self, component: Component) -> list[str]:
        return [synonym.name for synonym in component.synonyms.all() if synonym.exact]


class SourceSerializer(serializers.ModelSerializer[Source]):
    class Meta:
        model = Source
        fields = ["id", "key", "citation", "doi"]


class ModelSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    title = serializers.CharField()
    properties = serializers.ListField(child=serializers.CharField())
    domain = serializers.CharField()
    inputs = serializers.ListField(child=serializers.CharField())
    citation = serializers.CharField()
    equations = serializers.ListField(child=serializers.CharField(), help_text="LaTeX")


class AccuracySerializer(serializers.Serializer[Any]):
    property = serializers.CharField()
    mixtures = serializers.CharField()
    model = serializers.CharField()
    default = serializers.BooleanField()
    in_sample = serializers.BooleanField(help_text="These data went into the model's constants.")
    pairs = serializers.IntegerField()
    points = serializers.IntegerField()
    unanswered = serializers.IntegerField(
        help_text="Points at which the model gave a reason instead of a value."
    )
    aad_percent = serializers.FloatField(allow_null=True)
    bias_percent = serializers.FloatField(allow_null=True)
    inside_interval_percent = serializers.FloatField(allow_null=True)
    test = serializers.CharField(
        help_text="from names: the model alone. left out: corrected by the pair's other sources, or by its "
        "other compositions if it has one source. from binaries: a blend, from the answers for its pairs."
    )
