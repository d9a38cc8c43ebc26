#!/usr/bin/env python3
"""Thins Natural Earth's 1:110m land outline (public domain) to the coastline that the prediction maps draw.

Usage: tools/make-coastline.py land-110m.json     (from the npm package world-atlas)
The result has one stretch of coast a line, as longitude,latitude pairs in degrees.
"""
import itertools
import json
import math
import pathlib
import sys

STEP_DEGREES = 1.5
topology = json.loads(pathlib.Path(sys.argv[1]).read_text())
(scale_x, scale_y), (left, bottom) = topology["transform"]["scale"], topology["transform"]["translate"]
stretches = []
for arc in topology["arcs"]:
    stretches.append([])
    steps = itertools.accumulate(arc, lambda a, b: (a[0] + b[0], a[1] + b[1]))
    for index, (x, y) in enumerate(steps):
        point = (round(left + x * scale_x, 1), round(bottom + y * scale_y, 1))
        if stretches[-1] and abs(point[0] - stretches[-1][-1][0]) > 180:
            stretches.append([])
        if not stretches[-1] or index == len(arc) - 1 or math.dist(point, stretches[-1][-1]) >= STEP_DEGREES:
            stretches[-1].append(point)

lines = [" ".join(f"{x:g},{y:g}" for x, y in stretch) for stretch in stretches if len(stretch) > 4]
(pathlib.Path(__file__).parent / "Receiver.Ground/Predict/coastline.txt").write_text("\n".join(lines) + "\n")
