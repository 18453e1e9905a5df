"""Scaling studies of Billow: make one, collect its results, or project from a model."""

import argparse
import sys

import collect
import projection
import study


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 perf/scaling", description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in (("study", study), ("collect", collect), ("project", projection)):
        command = commands.add_parser(
            name,
            help=(module.__doc__ or "").splitlines()[0],
            description=module.__doc__,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args()
    try:
        return int(options.run(options))
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
