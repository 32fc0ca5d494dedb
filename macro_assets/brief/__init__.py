"""The pages that readers get.

`story.py` reads one edition and decides what to say. The PDF, the workbook, the console and the
report's first part each lay out that same story, so they cannot disagree.
"""
