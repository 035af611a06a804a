"""Everything that people look at: tables and maps for the terminal, plots, and the map page.

A view only presents a result, and never changes it. So that the views agree with each other, what they say
comes from `captions` and `answers`, what they draw from `scene`, and their colours from `palette`. Users'
text is always shown as text, never taken for markup or a formula.

`exports` holds the public functions. It imports Matplotlib only when a picture is asked for, since that
import takes longer than a small plan does.
"""
