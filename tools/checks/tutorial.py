"""Runs the commands of a Markdown page in one shell, and checks the outputs that it shows.

A block fenced as `sh` holds commands that only have to succeed. In a block fenced as `console`, a
line that starts with "$ " is a command, and the lines up to the next one are exactly what it
writes to stdout. Run it from the top of the checkout.
"""
import argparse
import difflib
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

BLOCK = re.compile(r"^```(sh|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A command goes on while its lines end in a backslash or a pipe.
PROMPT = re.compile(r"^\$ ((?:.*[\\|]\n)*.*\n)((?:(?!\$ ).*\n)*)", re.MULTILINE)


@dataclass
class Step:
    command: str
    shown: slice | None  # where the page shows the output, if it does


def steps_of(text: str) -> list[Step]:
    steps = []
    for block in BLOCK.finditer(text):
        if block[1] == "sh":
            steps.append(Step(block[2], None))
        else:
            prompts = PROMPT.finditer(text, *block.span(2))
            steps += [Step(prompt[1], slice(*prompt.span(2))) for prompt in prompts]
    return steps


def outputs_of(steps: list[Step]) -> list[str]:
    """What each step writes to stdout. It ends the program if one fails."""
    with tempfile.TemporaryDirectory() as work:
        script = "".join(f'{{\n{step.command}}} >"$1/{number}"\n'
                         for number, step in enumerate(steps))
        run = subprocess.run(["bash", "-euo", "pipefail", "-c", script, "bash", work],
                             stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        outputs = [path.read_text()
                   for path in sorted(Path(work).iterdir(), key=lambda path: int(path.name))]
    if run.returncode != 0 or len(outputs) < len(steps):
        sys.exit(f"{outputs[-1]}{run.stderr}\nThis ended with status {run.returncode}:\n"
                 f"{steps[len(outputs) - 1].command}")
    return outputs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("--update", action="store_true", help="write the outputs into the page")
    arguments = parser.parse_args()
    text = actual = arguments.page.read_text()
    steps = steps_of(text)
    if not any(step.shown for step in steps):
        sys.exit(f"{arguments.page} shows no output to check")
    for step, output in reversed(list(zip(steps, outputs_of(steps)))):
        if step.shown:
            actual = actual[:step.shown.start] + output + actual[step.shown.stop:]
    print(f"{arguments.page}: {len(steps)} steps ran")
    sys.stdout.writelines(difflib.unified_diff(text.splitlines(True), actual.splitlines(True),
                                               "shown", "printed"))
    if arguments.update:
        arguments.page.write_text(actual)
    return 0 if arguments.update or actual == text else 1


if __name__ == "__main__":
    sys.exit(main())
