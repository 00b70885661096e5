"""The commands and their arguments. The work is imported on use, so that --help is instant."""

from evacdesk.cli.commands import airlift, export, incidents, notices, planning, report

ALL = [
    *planning.COMMANDS,
    *incidents.COMMANDS,
    *report.COMMANDS,
    *notices.COMMANDS,
    *export.COMMANDS,
    *airlift.COMMANDS,
]
