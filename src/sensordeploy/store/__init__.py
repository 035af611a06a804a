"""The SQLite file that keeps deployments, their scenarios, and detections.

A plan is stored as JSON and never changes afterwards, but for its labels. One row says which is current, and
is written in the same transaction as the plan, so a crash leaves either the old plan or the new. `database`
has the transactions and `formats` the tables; `deployments` and `detections` are what the planner calls.
"""
