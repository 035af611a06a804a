"""The report that a plan is handed over with: a PDF for a client or a superior.

`pages` lays headings, paragraphs, tables and maps out on A4, and knows nothing of plans. Each section is a
function of the pages and the scene, and `document` lists them in order. To add one, write such a function
and name it there.
"""
