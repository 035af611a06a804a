"""The routes that are kept with each deployment."""

import json

from sensordeploy.model.routes import Routes
from sensordeploy.schema.records import to_record
from sensordeploy.store import parts
from sensordeploy.store.database import Database
from sensordeploy.store.formats import format_of

_SINCE_FORMAT = 3


class RouteStore:
    """At most one set of routes for each deployment. They go when it is removed."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def keep(self, routes: Routes) -> None:
        """Keep the routes in place of any earlier ones, unless their deployment was removed meanwhile."""
        document = parts.compact_json(to_record(routes))
        with self._database.writing() as database:
            replacement = "REPLACE INTO routes SELECT id, ? FROM deployments WHERE id = ?"
            database.execute(replacement, (document, routes.deployment))

    def kept(self, deployment: int) -> Routes | None:
        """Return a deployment's routes, if it has any."""
        with self._database.reading() as database:
            if format_of(database) < _SINCE_FORMAT:
                return None
            row = database.execute(
                "SELECT document FROM routes WHERE deployment = ?", (deployment,)
            ).fetchone()
        return Routes.from_record(json.loads(row[0])) if row else None
