from django.urls import path

from foundation.documents import views

app_name = "documents"
urlpatterns = [
    path("dateien/<int:document_id>/", views.download, name="download"),
    path("auftraege/<int:job_id>/", views.job_status, name="job"),
    path("auftraege/<int:job_id>/wiederholen/", views.job_retry, name="job-retry"),
]
