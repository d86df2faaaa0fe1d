"""The `pairdex` command: this process becomes the program that the package holds."""
import os
import sys

from . import _native


def main() -> None:
    program = os.path.join(os.path.dirname(_native.__file__), "bin", "pairdex")
    os.execv(program, ["pairdex", *sys.argv[1:]])


if __name__ == "__main__":
    main()
