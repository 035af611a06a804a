"""The SOAP service and its client, both made from one contract.

`contract` lists the operations, whose types follow from the declared fields of the domain's dataclasses. The
WSDL (`description`), the `reader` and the `writer` are all driven by that list, so they cannot disagree, and
a new field needs no code here. `revisions` keeps each reply to what its caller's stubs know.

A new operation is an entry in `contract`, a method of `Planner`, and the method of `Client` that calls it.
"""
