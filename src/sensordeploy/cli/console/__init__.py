"""The commander's interactive console.

`session` reads each line and hands it to one of the `commands`. A command takes the flags of the shell
command that it is named after, parsed by that command's own definition, so the two cannot drift apart.

What lasts from one line to the next is on the `desk`: the last scenario and its plan. Every plan is stored
through the desk, which makes sure that it never replaces a plan that the commander has not been told of.
"""
