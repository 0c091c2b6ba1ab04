from django.urls import path

from foundation.accounts.views import installation, konto, login, users, verwaltung

app_name = "accounts"
_USER = "verwaltung/benutzer/<int:user_id>/"
urlpatterns = [
    path("anmelden/", login.LoginView.as_view(), name="login"),
    path("anmelden/code/", konto.code, name="code"),
    path("abmelden/", login.logout, name="logout"),
    path("einrichten/<str:token>/", login.setup, name="setup"),
    path("passwort-vergessen/", login.forgot_password, name="forgot-password"),
    path("passwort/<str:token>/", login.set_password, name="set-password"),
    path("konto/", konto.konto, name="konto"),
    path("konto/passwort/", konto.change_password, name="change-password"),
    path("konto/adresse/", konto.change_email, name="change-email"),
    path("konto/zwei-faktor/", konto.set_up_second_factor, name="second-factor"),
    path("konto/zwei-faktor/codes/", konto.renew_recovery_codes, name="recovery-codes"),
    path("konto/zwei-faktor/entfernen/", konto.remove_second_factor, name="second-factor-remove"),
    path("verwaltung/", verwaltung.verwaltung, name="verwaltung"),
    path("verwaltung/behoerde/", verwaltung.edit_behoerde, name="behoerde-edit"),
    path("verwaltung/firmen/", verwaltung.firmen, name="firmen"),
    path("verwaltung/firmen/neu/", verwaltung.new_firma, name="firma-new"),
    path("verwaltung/firmen/<int:firma_id>/", verwaltung.edit_firma, name="firma-edit"),
    path("verwaltung/benutzer/", users.user_list, name="users"),
    path("verwaltung/benutzer/einladen/", users.invite, name="invite"),
    path(_USER, users.detail, name="user"),
    path(f"{_USER}bearbeiten/", users.edit, name="user-edit"),
    path(f"{_USER}link/", users.send_link, name="user-link"),
    path(f"{_USER}deaktivieren/", users.deactivate, name="user-deactivate"),
    path(f"{_USER}aktivieren/", users.reactivate, name="user-reactivate"),
    path(f"{_USER}zwei-faktor/", users.reset_second_factor, name="user-second-factor"),
    path("verwaltung/hinweise/", installation.edit_notices, name="notices"),
    path("verwaltung/siegel/", installation.show_seal, name="seal"),
    path("verwaltung/siegel/zertifikat/", installation.seal_certificate, name="seal-certificate"),
    path("verwaltung/siegel/erneuern/", installation.renew_seal, name="seal-renew"),
    path("verwaltung/siegel/hochladen/", installation.upload_seal, name="seal-upload"),
    *(
        path(f"{name}/", installation.notice, {"name": name}, name=name)
        for name in ("impressum", "datenschutz", "barrierefreiheit")
    ),
]
