"""Checks that the C++ in the docs is that of compiled examples; with --fix, copies it in.

A block follows a comment that names a file, and maybe a part of it that lies between two `// [part]` lines.
"""

import re
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"(?:<!-- from (\S+)(?: \[(.+?)\])? -->\n)?```cpp\n.*?```", re.DOTALL)


def refreshed(block: re.Match[str]) -> str:
    path, part = block.groups()
    if path is None:
        sys.exit(f"this block names no example:\n{block[0]}")
    code = (ROOT / path).read_text()
    if part:
        code = textwrap.dedent(code.split(f"// [{part}]\n")[1].rstrip(" "))
    return f"{block[0].splitlines()[0]}\n```cpp\n{code}```"


def main() -> None:
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        text = page.read_text()
        fresh = BLOCK.sub(refreshed, text)
        if "--fix" in sys.argv:
            page.write_text(fresh)
        elif fresh != text:
            sys.exit(f"{page.relative_to(ROOT)} quotes code that has changed; run scripts/lint --fix")


if __name__ == "__main__":
    main()
