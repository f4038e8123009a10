"""What ties the engine to IPython and to the browser."""
