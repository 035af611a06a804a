"""The console's commands.

To add one, write a module here with a function of the desk and the typed line, describe it in a
`ConsoleCommand`, and name that below. Its help and its Tab completion follow from the description.
`save` is a short example. A shell command that stores no plan needs only `as_in_shell`, as in `stored`.
"""

from sensordeploy.cli.console.commands import (
    ask,
    assign,
    deploy,
    detections,
    edit,
    replan,
    routes,
    save,
    stored,
)

ALL = [
    deploy.NEW,
    *deploy.DEFAULTS,
    deploy.DEPLOY,
    deploy.LOAD,
    save.SAVE,
    ask.LAYOUT,
    ask.ASK,
    stored.CURRENT,
    stored.SHOW,
    stored.HISTORY,
    stored.RESTORE,
    stored.REMOVE,
    replan.REPLAN,
    edit.EDIT,
    edit.COMPARE,
    routes.ROUTES,
    detections.DETECTIONS,
    detections.FOLLOW,
    assign.ASSIGN,
]
"""The commands, in the order in which `help` lists them."""
