"""The thesis' comparison of the algorithms, on random fields.

Each trial draws one field and runs every algorithm on it. Trials run on this machine's cores or on a Dask
cluster, and go into a journal as they end, so that an interrupted experiment can go on where it stopped.
"""
