def item_doubts(*a): return ()
def line_doubts(*a): return ()
