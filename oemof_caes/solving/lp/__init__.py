"""Linear programmes: presolve, warm start, sifting and cutting planes."""
