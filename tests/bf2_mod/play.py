"""Steps that many of the mod's tests take."""


def join(game, name="Ada", at=(-100, 0), **options):
    """Connect and spawn a player, and allow time for the deployment to arrive."""
    player = game.connect(name, **options)
    game.spawn(player, at)
    game.run(1)
    return player


def walk(game, player, *route, speed=100, seconds=3):
    """What is said while the player follows a route."""
    game.send(player, route, speed)
    return said(game, seconds)


def said(game, seconds=1):
    game.run(seconds)
    return [message.text for message in game.take_messages()]


def logged(game, *starts):
    """The log's lines that start with one of these words, without their times."""
    lines = [line.split(" ", 1)[1] for line in game.log()]
    return [line for line in lines if line.startswith(starts)]


def detections(game):
    return logged(game, "entered", "left")


def errors(game):
    return logged(game, "error")


def evaluate(game, code):
    return game.call("evaluate", code)


def through(name, player="Ada"):
    return [f"{player} entered sensor {name} (AUDIO)", f"{player} left sensor {name} (AUDIO)"]
