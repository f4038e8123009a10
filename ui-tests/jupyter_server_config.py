"""A throwaway server for the UI tests. It has no token, so it listens on loopback only."""
import os

from jupyterlab.galata import configure_jupyter_server

c = get_config()  # noqa: F821 (Jupyter defines it when it loads this file)
configure_jupyter_server(c)
c.ServerApp.ip = "127.0.0.1"
c.ServerApp.port = int(os.environ["LIQUER_TEST_PORT"])
c.ServerApp.allow_root = True
c.ServerApp.log_level = c.LabApp.log_level = "ERROR"
c.FileContentsManager.delete_to_trash = False
c.LabApp.news_url = None
c.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
c.LabApp.extension_manager = "readonly"
c.JupyterNotebookApp.expose_app_in_browser = True
# Otherwise each page that opens has the server run yarn, to see whether JupyterLab needs a build.
c.ServerApp.tornado_settings = {"page_config_data": {"buildCheck": False, "buildAvailable": False}}
