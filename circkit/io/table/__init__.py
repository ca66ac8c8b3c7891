"""Step 2, text to table. `read` is the way in, by `lines` for text or by `workbook`::

dialect     how lines split into cells (records)
layout      where the header and the data are
rows        the rows of data, without comments and footer
frame       a DataFrame that knows its line numbers
"""
