"""Messages to the worker. They may get lost, so sending never fails and never waits long."""

import logging
import time
import uuid
from pathlib import Path
from typing import Any

from celery import current_app
from kombu.transport import filesystem
from kombu.utils.json import dumps

logger = logging.getLogger(__name__)

_IMPATIENT = {"socket_connect_timeout": 0.5, "socket_timeout": 0.5, "max_retries": 0}
_WAIT_SECONDS = 0.3
_PAUSE_SECONDS = 5
_paused_until = 0.0


def _connection() -> Any:
    return current_app.connection_for_write(transport_options=_IMPATIENT)


def send(task: str, *arguments: Any) -> None:
    """After a failure nothing is tried for a while, so a request with many jobs waits only once."""
    global _paused_until
    if time.monotonic() < _paused_until:
        return
    try:
        with _connection() as connection:
            current_app.send_task(task, arguments, connection=connection, retry=False, ignore_result=True)
    except Exception as error:
        _paused_until = time.monotonic() + _PAUSE_SECONDS
        logger.warning("The broker took no message; the sweep will send it again: %s", error)


def is_reachable() -> bool:
    try:
        with _connection() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:
        return False
    return True


class _FolderChannel(filesystem.Channel):
    def _put(self, queue: str, payload: Any, **options: Any) -> None:  # type: ignore[override]
        name = f"{time.time_ns()}_{uuid.uuid4()}"
        draft = Path(self.data_folder_out) / f"{name}.part"
        draft.write_text(dumps(payload), encoding="utf-8")
        draft.rename(draft.with_name(f"{name}.{queue}.msg"))


class FolderTransport(filesystem.Transport):
    """Celery's `filesystem://` broker, except that the worker never sees a half-written message."""

    Channel = _FolderChannel

    def drain_events(self, connection: Any, timeout: Any = None, **options: Any) -> None:
        """The worker notices that it should stop only between two waits."""
        super().drain_events(connection, timeout=_WAIT_SECONDS)
