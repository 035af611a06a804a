"""The HTTP service: routes, access, worker processes and the page."""
