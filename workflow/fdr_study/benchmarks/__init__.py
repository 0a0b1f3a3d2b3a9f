"""`solve` beside other Python solvers, and what it costs at real sizes."""
