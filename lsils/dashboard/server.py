"""Starting Streamlit."""

import os
import socket
import sys
from pathlib import Path
from typing import NoReturn

from lsils.errors import InputError

SETTINGS = {
    "browser.gatherUsageStats": "false",
    "browser.serverAddress": "localhost",  # or Streamlit asks the internet for this machine's address
    "server.headless": "true",
    "server.fileWatcherType": "none",
    "runner.magicEnabled": "false",
    "runner.postScriptGC": "false",  # a full collection after every click takes longer than the answer
    "client.toolbarMode": "viewer",
}


def serve(folders: list[Path], host: str, port: int) -> NoReturn:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port"
        ) from None
    flags = [
        f"--{key}={value}" for key, value in {**SETTINGS, "server.address": host, "server.port": port}.items()
    ]
    app = str(Path(__file__).with_name("app.py"))
    os.execv(
        sys.executable,
        [sys.executable, "-P", "-m", "streamlit", "run", app, *flags, "--", *map(str, folders)],
    )
