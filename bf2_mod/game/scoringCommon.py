# Installed by sensordeploy install-mod. The game's own scoring is in scoringCommon_stock.py: edit that file.
"""The engine's way into the mod: the stock scoring, then the sensors.

The stock file is run in this module's namespace, not imported, so that everything it defines is here and
other scripts can read, import and rebind its names as they did before. That is why the names added here have
a prefix, and why this file needs nothing from the rest of the mod in order to keep the scoring working.
"""

_sensordeploy_folder = __file__[: __file__.lower().rfind("scoringcommon")]


def _sensordeploy_try(what, step):
    """Run a step, and log any exception: one that reached the engine would end the server."""
    import sys
    import time

    try:
        step()
    except:
        kind, error = sys.exc_info()[:2]
        try:
            log = open("sensordeploy.log", "a")
            log.write(time.strftime("%Y-%m-%dT%H:%M:%SZ ", time.gmtime()))
            log.write("error: %s: %s: %r\n" % (what, getattr(kind, "__name__", kind), str(error)[:300]))
            log.close()
        except:
            pass


def _sensordeploy_load_stock():
    execfile(_sensordeploy_folder + "scoringCommon_stock.py", globals())


def _sensordeploy_start():
    from game.sensormod import hooks

    hooks.start(_sensordeploy_folder + "sensordeploy.ini")


_sensordeploy_try("the stock scoring did not load", _sensordeploy_load_stock)
_sensordeploy_stock_init = globals().get("init")


def init():
    if _sensordeploy_stock_init:
        _sensordeploy_try("the stock scoring did not start", _sensordeploy_stock_init)
    _sensordeploy_try("the sensors did not start", _sensordeploy_start)
