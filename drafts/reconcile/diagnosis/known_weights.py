"""Spares a trial the tanks that it does not change. Reading their tables takes most of its time."""

from __future__ import annotations

from dataclasses import replace

from drafts.method.job import Job
from drafts.model.figure import typed
from drafts.model.statement import Statement, SurveyResult
from drafts.model.survey import Fields, Survey, TankReading


def with_known_weights(trial: Job, job: Job, statement: Statement) -> Job:
    """`trial`, a changed copy of `job`, with each unchanged survey's tanks typed as the weights in its `statement`."""
    if trial.fields != job.fields or trial.tables is not job.tables:
        return trial
    surveys = [
        _as_weighed(survey, result) if survey == original else survey
        for survey, original, result in zip(trial.surveys, job.surveys, statement.surveys, strict=True)
    ]
    return replace(trial, surveys=surveys)


def _as_weighed(survey: Survey, result: SurveyResult) -> Survey:
    weights = {(tank.reading.name, tank.reading.place): tank.value("weight") for tank in result.tanks}

    def weighed(reading: TankReading) -> TankReading:
        weight = weights.get((reading.name, reading.place))
        if weight is None or reading.fields.number("level") is None:  # one declared unchanged follows another survey
            return reading
        return replace(reading, fields=Fields({"weight": typed(weight, "weight")}))

    return replace(survey, tanks=list(map(weighed, survey.tanks)))
