"""Who may open which route. A letter is a person:

V Verwaltung, B Bauüberwachung, P Rechnungsprüfung, A Anordnung, N Auftragnehmer, R Revision;
s staff without a role in the contract, c the contractor's colleague without one, f another firm,
v and r another authority's Verwaltung and Revision, - nobody.
"""

from dataclasses import dataclass

from django.urls import reverse

MEMBERS, STAFF, OFFICE = "VBPANR", "VBPAR", "VR"
LOGGED_IN = f"{MEMBERS}scfvr"
EVERYONE = f"{LOGGED_IN}-"
# On a route without a row, the other authority's people get their own authority's page.
ADMINS, READERS, ALL_STAFF = "Vv", "VRvr", f"{STAFF}svr"

SEEN_BY = {
    **dict.fromkeys(("our_draft", "our_hours", "our_ticket", "our_invoice", "unconfirmed"), STAFF),
    **dict.fromkeys(("note", "entry", "internal_file", "internal_job"), STAFF),
    **dict.fromkeys(("vergabe", "stoff", "angebot", "account", "inactive_account"), OFFICE),
    **dict.fromkeys(("reihe", "behoerde"), f"{STAFF}s"),
    "firma": f"{MEMBERS}sc",
    "upload": "N",
}
"""Who may know that a row of the scene exists. For all other rows: the contract's members."""


@dataclass(frozen=True)
class Case:
    route: str
    allowed: str
    rows: tuple[str, ...]
    methods: tuple[str, ...]
    out_of_turn: str = ""
    """These hold a fitting role, but the row waits for someone else."""
    hidden_from: str = ""
    redirects: bool = False

    def __str__(self):
        return "-".join((self.route, *self.rows))

    @property
    def seen_by(self):
        known = SEEN_BY.get(self.rows[0], MEMBERS) if self.rows else LOGGED_IN
        return set(known) - set(self.hidden_from)

    def arguments(self, scene):
        return [getattr(row, "pk", row) for row in (getattr(scene, name) for name in self.rows)]

    def url(self, scene):
        return reverse(self.route, args=self.arguments(scene))


def _kind(*methods):
    def cases(app, names, allowed, *rows, **options):
        return [
            Case(f"{app}:{name}".lstrip(":"), allowed, rows, methods, **options) for name in names.split()
        ]

    return cases


pages, forms, actions = _kind("GET", "HEAD"), _kind("GET", "HEAD", "POST"), _kind("POST")

CASES = [
    *pages("", "start", LOGGED_IN),
    *pages("", "overview", MEMBERS, "vertrag"),
    *pages("", "health", EVERYONE),
    # Accounts
    *pages("accounts", "impressum datenschutz barrierefreiheit", EVERYONE),
    *forms("accounts", "login forgot-password", EVERYONE),
    *forms("accounts", "setup", EVERYONE, "setup_token"),
    *forms("accounts", "set-password", EVERYONE, "password_token"),
    *actions("accounts", "logout", EVERYONE),
    *pages("accounts", "konto", LOGGED_IN),
    *forms("accounts", "code", LOGGED_IN, redirects=True),
    *forms("accounts", "change-password change-email second-factor", LOGGED_IN),
    *forms("accounts", "recovery-codes second-factor-remove", LOGGED_IN),
    *pages("accounts", "verwaltung firmen users seal seal-certificate", READERS),
    *forms("accounts", "behoerde-edit firma-new invite", ADMINS),
    *forms("accounts", "notices seal-renew seal-upload", "V"),
    *forms("accounts", "firma-edit", "V", "firma"),
    *pages("accounts", "user", OFFICE, "account"),
    *forms("accounts", "user-edit user-deactivate user-second-factor", "V", "account"),
    *actions("accounts", "user-link", "V", "account"),
    *actions("accounts", "user-reactivate", "V", "inactive_account"),
    # Files, jobs and uploads
    *pages("documents", "download", MEMBERS, "file"),
    *pages("documents", "download", STAFF, "internal_file"),
    *pages("documents", "job", MEMBERS, "job"),
    *pages("documents", "job", STAFF, "internal_job"),
    *actions("documents", "job-retry", "VBPAN", "job"),
    *actions("documents", "job-retry", STAFF, "internal_job"),
    *forms("imports", "vertrag", "VBPN", "vertrag"),
    *forms("imports", "vergabe", "V", "vergabe"),
    *forms("imports", "behoerde", "V", "behoerde"),
    *forms("imports", "preview", "N", "upload"),
    # Contract
    *pages("vertrag", "list", LOGGED_IN),
    *forms("vertrag", "create", ADMINS),
    *pages("vertrag", "daten oz-search lv nachtraege", MEMBERS, "vertrag"),
    *forms("vertrag", "edit members abrechnungsart", "V", "vertrag"),
    *forms("vertrag", "lv-type lv-paste lv-zuschlag lv-terms lv-clear", "V", "vertrag"),
    *actions("vertrag", "member-remove", "V", "mitglied"),
    *forms("vertrag", "call-off take-back", "VB", "vertrag"),
    *forms("vertrag", "position-edit position-delete", "V", "position"),
    *forms("vertrag", "position-edit position-delete", "VBN", "offered_position"),
    *forms("vertrag", "section-edit section-delete", "V", "abschnitt"),
    *forms("vertrag", "nachtrag-create", "VBN", "vertrag"),
    *pages("vertrag", "nachtrag", MEMBERS, "offer"),
    *forms("vertrag", "nachtrag-edit nachtrag-type nachtrag-paste", "VBN", "offer"),
    *forms("vertrag", "nachtrag-zuschlag nachtrag-attach", "VBN", "offer"),
    *forms("vertrag", "nachtrag-order", "V", "offer"),
    *forms("vertrag", "nachtrag-refuse", "VN", "offer"),
    *forms("vertrag", "nachtrag-reopen", "VN", "refused_offer"),
    # Records
    *pages("mengen", "mengenbuch soll-ist nachweise", MEMBERS, "vertrag"),
    *pages("mengen", "position", MEMBERS, "position"),
    *pages("mengen", "nachweis", MEMBERS, "sheet"),
    *pages("mengen", "nachweis", STAFF, "our_draft"),
    *forms("mengen", "sign paper discard attach", "B", "our_draft"),
    *forms("mengen", "sign discard attach", "N", "their_draft", out_of_turn="B"),
    *forms("mengen", "sign", "N", "half_signed", out_of_turn="B"),
    *forms("mengen", "paper", "B", "half_signed"),
    *forms("mengen", "return", "BN", "half_signed"),
    *actions("mengen", "detach", "B", "our_draft", "our_attachment"),
    *actions("mengen", "detach", "N", "their_draft", "their_attachment", out_of_turn="B"),
    *forms("aufmass", "new new-soll new-pauschal", "BN", "vertrag"),
    *forms("aufmass", "edit", "B", "our_draft"),
    *forms("aufmass", "edit", "N", "their_draft", out_of_turn="B"),
    *forms("aufmass", "continue replace replace-lines", "BN", "sheet"),
    *forms("aufmass", "assign", "B", "reserved_sheet", "reserved_line"),
    *pages("aufmass", "berechnungen", MEMBERS, "vertrag"),
    *forms("aufmass", "da11 x31", MEMBERS, "vertrag"),
    *pages("aufmass", "berechnung", MEMBERS, "confirmed"),
    *pages("aufmass", "berechnung", STAFF, "unconfirmed"),
    *forms("aufmass", "check finish", "B", "in_review"),
    *forms("aufmass", "formulas confirm discard", "B", "unconfirmed"),
    *actions("aufmass", "results", "B", "unconfirmed"),
    *forms("aufmass", "correct", "B", "confirmed"),
    *forms("stundenlohn", "new", "BN", "vertrag"),
    *forms("stundenlohn", "edit copy receive", "B", "our_hours"),
    *forms("stundenlohn", "edit", "N", "their_hours", out_of_turn="B"),
    *forms("stundenlohn", "copy replace", "BN", "signed_hours"),
    *forms("stundenlohn", "objections", "B", "submitted_hours"),
    *pages("wiegeschein", "tage template", MEMBERS, "vertrag"),
    *forms("wiegeschein", "new", "BN", "vertrag"),
    *pages("wiegeschein", "tag", MEMBERS, "vertrag", "day"),
    *forms("wiegeschein", "sign", "BN", "vertrag", "day"),
    *forms("wiegeschein", "paper", "B", "vertrag", "day"),
    *forms("wiegeschein", "edit", "B", "our_ticket"),
    *forms("wiegeschein", "edit", "N", "their_ticket", out_of_turn="B"),
    *forms("wiegeschein", "replace proof", "BN", "signed_ticket"),
    # Tenders
    *pages("vergabe", "list", READERS),
    *forms("vergabe", "create", ADMINS),
    *pages("vergabe", "detail history lv vorlage wertung", OFFICE, "vergabe"),
    *forms("vergabe", "edit stoff-add lv-paste lv-type rules angebot-add", "V", "vergabe"),
    *actions("vergabe", "verzeichnis vermerk", "V", "vergabe"),
    *forms("vergabe", "stoff-edit stoff-remove", "V", "stoff"),
    *forms("vergabe", "angebot-edit angebot-remove", "V", "angebot"),
    *forms("gleitung", "zuschlag", "V", "angebot"),
    # Prices and the clause
    *pages("preise", "list", ALL_STAFF),
    *forms("preise", "create", ADMINS),
    *pages("preise", "reihe", f"{STAFF}s", "reihe"),
    *forms("preise", "werte", "V", "reihe"),
    *pages("gleitung", "klausel stand saldo-chart meldungen zeilen abgleich vorlage", MEMBERS, "vertrag"),
    *forms("gleitung", "export", MEMBERS, "vertrag"),
    *forms("gleitung", "terms eintrag-add", "V", "vertrag"),
    *pages("gleitung", "eintrag price-chart", MEMBERS, "eintrag"),
    *forms("gleitung", "eintrag-edit eintrag-remove wechsel", "V", "eintrag"),
    *forms("gleitung", "luecke", "BP", "eintrag"),
    *forms("gleitung", "new fill nil", "BN", "vertrag"),
    *pages("gleitung", "meldung", MEMBERS, "accepted"),
    *forms("gleitung", "accept", "B", "reported"),
    *forms("gleitung", "return attach", "BN", "reported"),
    *forms("gleitung", "delay", "B", "accepted"),
    *actions("gleitung", "reprint", "BPN", "accepted"),
    *forms("gleitung", "again", "BN", "returned"),
    *forms("gleitung", "correct", "BN", "reported_row"),
    # Invoices and payments
    *pages("rechnung", "kosten", ALL_STAFF),
    *pages("rechnung", "list zahlungsblatt", MEMBERS, "vertrag"),
    *pages("rechnung", "detail export", MEMBERS, "approved"),
    *pages("rechnung", "detail export", STAFF, "our_invoice"),
    *forms("rechnung", "create", "BPN", "vertrag"),
    *forms("rechnung", "edit quantities receive discard", "BP", "our_invoice"),
    *forms("rechnung", "edit quantities discard", "N", "their_invoice", out_of_turn="BP"),
    *forms("rechnung", "submit", "N", "their_invoice"),
    *forms("rechnung", "check clarify", "BP", "received"),
    *forms("rechnung", "certify", "B", "received", out_of_turn="PA"),
    *forms("rechnung", "certify return reject", "P", "certified", out_of_turn="BA"),
    *forms("rechnung", "certify return reject", "A", "checked", out_of_turn="BP"),
    *forms("rechnung", "reject", "BP", "received", out_of_turn="A"),
    *actions("rechnung", "restart", "BPA", "certified"),
    *forms("rechnung", "cancel", "BP", "final"),
    *forms("rechnung", "payment mitteilung", "P", "final"),
    *forms("rechnung", "payment-reverse", "P", "zahlung"),
    *forms("rechnung", "vorbehalt", "P", "mitteilung"),
    *forms("rechnung", "abzug buergschaft abnahme", "VBP", "vertrag"),
    *forms("rechnung", "abzug-lift", "VBP", "abzug"),
    *forms("rechnung", "buergschaft-return", "VBP", "buergschaft"),
    *forms("rechnung", "freistellung", "VP", "vertrag"),
    *forms("rechnung", "freistellung-revoke", "VP", "vertrag", "freistellung"),
    *forms("rechnung", "release", "BP", "settled_contract", "retention"),
    # Audit
    *pages("revision", "search rechnungen nachweise all-flags all-notes journal", READERS),
    *pages("revision", "akte flags files notes", STAFF, "vertrag", hidden_from="N"),
    *forms("revision", "pruefakte", STAFF, "vertrag", hidden_from="N"),
    *forms("revision", "note-new", "R", "vertrag", hidden_from="N"),
    *forms("revision", "note", STAFF, "note"),
    *pages("revision", "subject", STAFF, "entry", redirects=True),
    *forms("revision", "verify", LOGGED_IN),
]
