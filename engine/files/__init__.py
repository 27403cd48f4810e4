"""Reading the files that planners bring, and the workspace file.

A file passes through stages, each in a folder, and each stage uses only those before it:

    grid      bytes to rows of text cells: encodings, separators, workbooks
    values    what a cell's text can mean as a number or a date
    table     the heading row and the rows below it, with columns matched by their headings
    meaning   which column holds what, judged by content too
    rows      which rows count: no subtotals, copies, cancelled lines or plans
    units     figures in the units that plans use
    periods   dates as periods of line days

`items`, `demand`, `stock` and the other readers put the stages together. `load` makes a case of
them, `tally` accounts for every row, and `sense` tests the result.
"""
