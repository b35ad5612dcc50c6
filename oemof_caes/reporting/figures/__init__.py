"""Plotly figures in one look. Each function takes plain text and escapes it.

Annotations stay unevaluated here, so plotly loads its classes only when a figure is drawn.
"""
