"""The entry point of `cgf` and of `python -m pipeline`."""

import sys


def main() -> None:
    """Run the command. A Ctrl-C that comes before it is loaded ends it in the same way as a later one."""
    try:
        from pipeline import cli

        cli.main()
    except KeyboardInterrupt:
        print("cgf: interrupted", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
