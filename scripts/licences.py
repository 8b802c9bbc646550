#!/usr/bin/env python3
"""Writes a folder with the licences of all the crates that are linked into lvdsgen: licences.py FOLDER."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def main(out: Path) -> None:
    tree = cargo("tree", "--package", "lvdsgen", "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", "host-tuple"))["packages"]
    out.mkdir()
    lines = ["The crates in lvdsgen. The source of each is on crates.io, and the licence files that it has are here.\n"]
    for package in packages:
        name, version = package["name"], package["version"]
        if package["source"] and (name, f"v{version}") in linked:
            lines.append(f"{name} {version}: {package['license']}")
            for file in Path(package["manifest_path"]).parent.iterdir():
                if file.is_file() and re.match("(un)?licen[cs]e|copying|copyright|notice", file.name, re.IGNORECASE):
                    (out / f"{name}-{version}").mkdir(exist_ok=True)
                    shutil.copyfile(file, out / f"{name}-{version}" / file.name)
    (out / "README.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
