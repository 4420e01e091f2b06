"""Explorers: controls and a drawing function, live in Jupyter and on the static site."""

from ..plots import Panel
from .controls import Choice, DataFile, Number, Slider, Text, Toggle, Turns, Upload
from .definition import Explorer, Readout, explorer

__all__ = [
    "Choice",
    "DataFile",
    "Explorer",
    "Number",
    "Panel",
    "Readout",
    "Slider",
    "Text",
    "Toggle",
    "Turns",
    "Upload",
    "explorer",
]
