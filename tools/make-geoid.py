#!/usr/bin/env python3
"""Thins the EGM96 geoid (NGA and NASA, public domain) to the grid that is built into the program.

Usage: tools/make-geoid.py /usr/share/proj/egm96_15.gtx     (from Debian's proj-data; needs numpy)
The result has one signed byte, in metres, for each whole degree: 181 rows from 90 S, 360 columns from 180 W.
"""
import pathlib
import sys

import numpy as np

GTX_HEADER_BYTES = 40
full = np.fromfile(sys.argv[1], dtype=">f4", offset=GTX_HEADER_BYTES).reshape(721, 1440)
grid = np.rint(full[::4, ::4]).astype(np.int8)
grid.tofile(pathlib.Path(__file__).parent.parent / "src/Receiver.Gnss/Earth/egm96.bin")

rows = np.array([np.interp(np.arange(1440) / 4, np.arange(360), row, period=360) for row in grid])
error = np.array([np.interp(np.arange(721) / 4, np.arange(181), column) for column in rows.T]).T - full
print(f"against the full grid: RMS {np.sqrt(np.mean(error ** 2)):.2f} m, worst {np.abs(error).max():.1f} m")
