"""The HTTP service, which carries the SOAP endpoint and the map page.

`server` runs `front` under waitress. The front checks each request against `access`, answers quick calls in
its own thread, and hands solves to `workers`, which are separate processes. There are more threads than the
solves and drawings that are admitted, so a reader is answered however busy the service is.
"""
