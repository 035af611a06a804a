"""Fields that are declared once, and all that follows from a declaration.

A field is declared beside its type in a dataclass, with a rule and a line of help. Its check, its JSON key,
its SOAP element, its table column and its flag are all derived from that. So every way in accepts the same
values and gives the same messages.
"""
