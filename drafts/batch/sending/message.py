"""The unsent e-mail of one job. The same job always gives the same bytes: there is no date and no random part."""

from __future__ import annotations

import re
from collections.abc import Mapping
from email.message import EmailMessage
from email.policy import SMTP

from drafts.batch.sending.names import Delivery, one_line
from drafts.model.firm import Firm
from drafts.model.records.result import Result
from drafts.model.summary import Summary
from drafts.model.wording.text import Text, joined, phrase

_BOUNDARY = "=_drafts_="  # every part is in base64, which cannot hold it
_ADDRESS = re.compile(r"[\w+'-]+(?:\.[\w+'-]+)*@[a-z0-9-]+(?:\.[a-z0-9-]+)+", re.ASCII | re.IGNORECASE)
_LONGEST_ADDRESS = 254
_TYPES = {"pdf": ("application", "pdf"), "html": ("text", "html")}


def unsent_email(parcel: Delivery, record: Result, firm: Firm, attached: Mapping[str, bytes]) -> bytes:
    """A message that Outlook opens as a draft."""
    languages = record["language"].split("-") if record.get("language") else firm.languages
    message = EmailMessage(SMTP)
    message["X-Unsent"] = "1"
    if senders := addresses(firm.email):
        message["From"] = senders[0]
    later = parcel.job.later_address
    if receivers := addresses(record.get("client_email") if later is None else later):
        message["To"] = ", ".join(receivers)
    # "=?" would begin an encoded word, which can hold a line break.
    message["Subject"] = one_line(_subject(parcel).say(languages[0])).replace("=?", "= ?")
    paragraphs = _paragraphs(parcel, record, firm)
    letters = ("\n\n".join(paragraph.say(language) for paragraph in paragraphs) for language in languages)
    message.set_content("\n\n* * *\n\n".join(letters), cte="base64")
    for name, content in attached.items():
        message.add_attachment(content, *_TYPES[name.rpartition(".")[2]], filename=name)
    message.set_boundary(_BOUNDARY)
    return message.as_bytes()


def addresses(text: str | None) -> list[str]:
    """The whole, plain addresses in a cell. No part of a mistyped one is taken: it could be a stranger's.

    >>> addresses("Desk <desk@example.com>; ops@example.org, пётр.a@example.com")
    ['desk@example.com', 'ops@example.org']
    """
    words = re.split(r"[\s,;<>]+", text or "")
    return list(dict.fromkeys(word for word in words if len(word) <= _LONGEST_ADDRESS and _ADDRESS.fullmatch(word)))


def _has(parcel: Delivery, kind: str) -> bool:
    return any(name.startswith(kind) for name in parcel.copies.values())


def _subject(parcel: Delivery) -> Text:
    survey = parcel.job.summary
    kind = "mail_title_not_made" if _has(parcel, "notice") else "mail_title_interim" if survey.interim else "mail_title"
    revision = phrase("revision_number", number=survey.revision) if survey.revision > 1 else None
    return joined(phrase(kind), joined(survey.survey_no, survey.vessel, revision, between=", "))


def _paragraphs(parcel: Delivery, record: Result, firm: Firm) -> list[Text]:
    survey = parcel.job.summary
    facts = {
        "mail_number": survey.survey_no,
        "mail_ship": survey.vessel,
        "mail_port": survey.port,
        "mail_cargo": survey.commodity,
    }
    listed = [joined(phrase(key), one_line(text)) for key, text in facts.items() if text]
    said = [phrase("mail_not_made")] if _has(parcel, "notice") else _figures(parcel)
    signature = (one_line(text) for text in (survey.surveyor, record.get("firm") or firm.name) if text)
    blocks: list[list[object]] = [
        [phrase("mail_greeting")],
        [*listed],
        [*said],
        [*_revision(survey, record)],
        [phrase("mail_attached"), *parcel.copies],
        [phrase("mail_closing"), *signature],
    ]
    return [joined(*block, between="\n") for block in blocks if block]


def _figures(parcel: Delivery) -> list[Text]:
    survey = parcel.job.summary
    if survey.cargo is None:
        said = [phrase("mail_no_cargo")]
    else:
        kind = "interim" if survey.interim else "discharged" if survey.operation == "discharging" else "loaded"
        said = [phrase(f"mail_{kind}", tonnes=float(survey.cargo))]
    if survey.status == "reservations" or _has(parcel, "letter"):
        said.append(phrase("mail_reservations"))
    return said


def _revision(survey: Summary, record: Result) -> list[Text]:
    if survey.revision == 1:
        return []
    said = [phrase("mail_revision", number=survey.revision)]
    if reason := record.get("revision_reason"):
        said.append(joined(phrase("reason"), one_line(reason)))
    return said
