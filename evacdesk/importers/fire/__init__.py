"""Read the results of FDS and CFAST. Nothing in their folder is run, unpickled or written."""
