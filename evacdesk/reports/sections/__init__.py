"""The report's sections. Each is a function of the `Materials`, listed in `contents.SECTIONS`."""
