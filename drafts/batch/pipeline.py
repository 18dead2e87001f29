"""A run's work, in its order: the surveys, then the voyages, the ships and the registers."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from jinja2 import TemplateError
from xlsxwriter.exceptions import FileCreateError

from drafts.batch.context import RunContext
from drafts.batch.intake.inputs import Input
from drafts.batch.outcome import Outcome
from drafts.batch.surveys import Surveys
from drafts.batch.voyages import Voyages
from drafts.model.errors import DraftsError
from drafts.model.wording.text import phrase


def run_pipeline(context: RunContext, inputs: Mapping[str, Input]) -> Outcome:
    try:
        with ThreadPoolExecutor(1) as beside:
            if context.workers.are_awake and context.setup.compiled:
                context.when_idle = partial(beside.submit, context.setup.writer().warm_up)
            surveys = Surveys(context, inputs)
            Voyages(context, surveys, surveys.update()).update()
    except TemplateError as error:
        raise DraftsError(phrase("template_failed", why=error).say(context.setup.firm.language)) from error
    except FileCreateError as error:
        raise OSError(str(error)) from error
    context.cache.save(context.setup.work)
    outcome = context.outcome
    outcome.log = context.log.path
    outcome.computed.sort()
    for folder in outcome.archived:
        context.log.write(f"{folder}: archived")
    counts = {key: len(value) if isinstance(value, list) else value for key, value in outcome.as_json().items()}
    context.log.write("finished: " + ", ".join(f"{key} {count}" for key, count in counts.items() if key != "format"))
    return outcome
