"""Runs icebox_vlog, faster and with two faults fixed. Its arguments are the path of that script, and then its own."""

import functools
import gc
import os
import sys
from pathlib import Path
from typing import Any

gc.disable()
sys.argv = [os.path.realpath(sys.argv[1]), *sys.argv[2:]]
sys.path.insert(0, os.path.dirname(sys.argv[0]))
import icebox  # noqa: E402

Net = tuple[int, int, str]
follow, read_tile = icebox.iceconfig.follow_net, icebox.tileconfig


def by_one_tile(chip: Any, net: Net) -> Any:
    """It would list every tile of a clock network anew from each of those tiles."""
    if net[2].startswith("glb_netwk_") and net[:2] != (1, 1):
        return chip.rlookup_funcnet(*net) | {(1, 1, net[2])}
    return follow(chip, net)


icebox.iceconfig.follow_net = by_one_tile
# It groups all wires into nets twice, and many tiles are alike.
icebox.iceconfig.expand_net = functools.cache(icebox.iceconfig.expand_net)
known_tile = functools.cache(read_tile)
icebox.tileconfig = lambda rows: known_tile(tuple(rows))

# Debian 12's dies on an UltraPlus's PLL, as it asks for one bit of a setting that has two there. The lower bit gets
# that name. The setting does nothing in the PLL's mode that lvdsgen builds.
bits = icebox.pllinfo_db["5k"]
bits.setdefault("SHIFTREG_DIV_MODE", bits.get("SHIFTREG_DIV_MODE_0"))
# It drops a pad whose input the PLL has taken, though that pad can still be an output.
SKIP = "if cell in iocells_skip"
script = Path(sys.argv[0]).read_text().replace(f"{SKIP}:", f'{SKIP} and match[2] == "IN":')
exec(compile(script, sys.argv[0], "exec"), {"__name__": "__main__", "__file__": sys.argv[0]})
