"""Power systems from yearly figures, whose offers are fitted on real prices."""
