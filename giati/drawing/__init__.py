"""SVG for notebooks and the served page. It uses no style sheet, script or outside program."""
