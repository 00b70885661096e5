"""Charts against time. They are painted here: pyqtgraph would add half a second to the start, and slow every frame."""
