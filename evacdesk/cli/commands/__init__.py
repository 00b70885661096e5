"""The commands and their arguments. The work is imported on use, so that --help is instant."""

from evacdesk.cli.commands import airlift, export, notices, planning, report

ALL = [*planning.COMMANDS, *report.COMMANDS, *notices.COMMANDS, *export.COMMANDS, *airlift.COMMANDS]
