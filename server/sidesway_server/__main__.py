"""`python -m sidesway_server`, which is also `sidesway serve`."""

import asyncio
import gc
import os
import sys

from sidesway_server.service.lifetime import serve
from sidesway_server.service.monitoring.logs import start_logging
from sidesway_server.service.settings import BadSettings, read_settings
from sidesway_server.workers.cores import ONE_THREAD


def main() -> int:
    # Set before NumPy and gRPC are imported, which is when they read it.
    os.environ.update(ONE_THREAD)
    # gRPC's own messages are not JSON, and its fork handlers only get in the way of starting workers.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"
    try:
        settings = read_settings(sys.argv[1:], os.environ)
        start_logging(settings.log_level, settings.log_format)
        asyncio.run(serve(settings))
    except BadSettings as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    # Otherwise Python collects every library and abandoned model before it exits, which can take a second.
    gc.freeze()
    return 0


if __name__ == "__main__":
    sys.exit(main())
