"""Figures in the house style. Each takes a tidy table and returns a matplotlib Figure.

A column `panel` splits a figure. `words` turns a column's name into its axis label.
"""

from .charts import bars, ranking, scatter
from .curves import lines
from .maps import choropleth

__all__ = ["bars", "choropleth", "lines", "ranking", "scatter"]
