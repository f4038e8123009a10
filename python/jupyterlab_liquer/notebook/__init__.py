"""Ties the engine to IPython and to the browser.

`magics` loads the extension, and installs `help` for completion and `comms` for the widgets.
"""
