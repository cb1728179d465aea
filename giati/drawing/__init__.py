"""Drawing alignments, segmentations and graphs as SVG, for notebooks and the served page.

The drawings use no style sheet, script or outside program.
"""
