"""The workflow of an invoice, and what its steps share."""

from billing.rechnung.models import Rechnung
from billing.rechnung.models.rechnung import OWN_DOCUMENTS
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.documents import mail
from foundation.workflow.table import Step, Workflow

S = Rechnung.Status
AN, BAU, PRUEFUNG, ANORDNUNG = (
    Role.AUFTRAGNEHMER,
    Role.BAUUEBERWACHUNG,
    Role.RECHNUNGSPRUEFUNG,
    Role.ANORDNUNG,
)
CHECKERS = (BAU, PRUEFUNG)
ENTERING = (AN, *CHECKERS)
STAFF = (*CHECKERS, ANORDNUNG)

WAITS_FOR = {S.WARTET_BAU.value: BAU, S.WARTET_PRUEFUNG.value: PRUEFUNG, S.WARTET_ANORDNUNG.value: ANORDNUNG}

WORKFLOW = Workflow(
    Step(S.ENTWURF, "submit", AN, S.WARTET_BAU, "Einreichen", "eingereicht"),
    *(Step(S.ENTWURF, "receive", r, S.WARTET_BAU, "Eingang erfassen", "Eingang erfasst") for r in CHECKERS),
    *(Step(S.ENTWURF, "discard", role, S.VERWORFEN, "Verwerfen", "verworfen") for role in ENTERING),
    Step(S.WARTET_BAU, "certify", BAU, S.WARTET_PRUEFUNG, "Fachtechnisch richtig", "fachtechnisch richtig"),
    Step(
        S.WARTET_PRUEFUNG,
        "certify",
        PRUEFUNG,
        S.WARTET_ANORDNUNG,
        "Sachlich und rechnerisch richtig",
        "sachlich und rechnerisch richtig",
    ),
    Step(S.WARTET_ANORDNUNG, "certify", ANORDNUNG, S.ANGEORDNET, "Zahlung anordnen", "angeordnet"),
    Step(S.WARTET_PRUEFUNG, "return", PRUEFUNG, S.WARTET_BAU, "Zurück an Bauüberwachung", "zurückgegeben"),
    Step(S.WARTET_ANORDNUNG, "return", ANORDNUNG, S.WARTET_BAU, "Zurück an Bauüberwachung", "zurückgegeben"),
    *(
        Step(state, "reject", role, S.ZURUECKGEWIESEN, "Zurückweisen", "als nicht prüfbar zurückgewiesen")
        for state, role in [*WAITS_FOR.items(), (S.WARTET_BAU, PRUEFUNG)]
    ),
)


def is_own_draft(user: User, rechnung: Rechnung) -> bool:
    return rechnung.status == S.ENTWURF and rechnung.vom_auftragnehmer == user.is_contractor


def steps_for(user: User, rechnung: Rechnung) -> list[Step]:
    if rechnung.status == S.ENTWURF and not is_own_draft(user, rechnung):
        return []
    return list({step.action: step for step in WORKFLOW.open_to(user, rechnung)}.values())


def announce(rechnung: Rechnung) -> None:
    """Tell those whose turn it is."""
    if rechnung.status in WAITS_FOR:
        roles = [WAITS_FOR[rechnung.status]]
    elif rechnung.is_approved:
        roles = [AN, PRUEFUNG]
    else:
        roles = [] if rechnung.art in OWN_DOCUMENTS else [AN]
    news = f"{rechnung}: {rechnung.get_status_display()}"
    text = f"Vertrag {rechnung.vertrag}\n{news}."
    mail.send(rechnung, rechnung.vertrag.people(*roles), news, text, link=rechnung.get_absolute_url())
