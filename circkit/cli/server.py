"""Voilà, locked as JupyterLab is. A page's kernel runs any code, as the user."""

import html
import threading
import webbrowser
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from traitlets import Bool
from voila.app import Voila

from .lab import SERVER_SETTINGS


class LockedVoila(Voila):
    """Voilà asks for no token and answers to any host name. This does neither."""

    aliases = Voila.aliases | {"ip": "Voila.ip"}
    auto_token = Bool(True, config=True, allow_none=True)

    def init_settings(self) -> dict[str, Any]:
        # A web page can point its own name at 127.0.0.1, so on a local address only local
        # names are served. Whoever listens on another address has asked for visitors.
        settings = super().init_settings() | SERVER_SETTINGS
        return settings | {"allow_remote_access": not is_local(self.ip)}

    def launch_browser(self) -> None:
        # Other users can read a command line, so the token goes through a private file.
        url = f"{self.connection_url}?{urlencode({'token': self.identity_provider.token})}"
        page = Path(self.connection_dir) / "open.html"
        refresh = f'<meta http-equiv="refresh" content="0;url={html.escape(url)}">'
        page.write_text(refresh, encoding="utf-8")
        try:
            browser = webbrowser.get(self.browser or None)
        except webbrowser.Error:
            self.log.warning("Found no browser. Open the address above yourself.")
        else:
            threading.Thread(target=browser.open, args=[page.as_uri()]).start()


def is_local(address: str) -> bool:
    """Whether only this machine can reach a server that listens on the address."""
    try:
        return ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
