"""`python -m certificates MODEL CERTIFICATE`: `btb verify` with nothing but the standard library."""

import gc
import sys


def main() -> int:
    gc.set_threshold(200_000)  # As in btb: a large model has millions of objects and no cycles.
    try:
        from certificates.command import run  # Here, since Ctrl-C may come while it loads.

        return run()
    except KeyboardInterrupt:
        from certificates.terminal import show

        show(["interrupted: nothing is claimed"], sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
