"""What the fork server of `multiprocessing` imports as it starts. No other process imports this module.

Workers are forked from that server, so the library is imported once and not by every worker of every batch.
"""

import signal
from importlib import import_module
from multiprocessing.util import register_after_fork

for _name in ("concurrent.futures.process", "pipeline.batch.runs", "pipeline.batch.sweeps"):
    import_module(_name)

# The server inherits a blocked Ctrl-C from `interrupts_deferred`, and it also starts the program's own processes.
register_after_fork(signal, lambda _: signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT}))
