"""How one number, direction or time is written.

Step 2 asks only what kind a cell is, to tell data from prose. Step 3 asks for its value.
"""
