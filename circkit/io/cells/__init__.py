"""Step 3, cells to angles. `reading` is the way in, and accounts for every row::

choosing    the column that the user means
taking      the options that concern it
column      which of its cells are missing, and which are numbers
convert     those cells in a unit (times)
ranges      values that are probably not measurements
"""
