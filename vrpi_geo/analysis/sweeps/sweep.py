"""Many runs on one prepared scenario, through any executor, with each result saved as it comes in."""

import logging
import pickle
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import takewhile
from pathlib import Path
from typing import Any, Protocol

from vrpi_geo.analysis.sweeps import saved_runs
from vrpi_geo.analysis.sweeps.processes import LocalProcesses
from vrpi_geo.errors import InputError, VrpiError
from vrpi_geo.planning.compiling import compile_search
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.progress import log
from vrpi_geo.risk.road_risk import Shapes
from vrpi_geo.settings.paths import with_paths
from vrpi_geo.settings.solver import default_workers
from vrpi_geo.version import __version__

RUNS = "runs"
CONNECT_SECONDS = 10


class Run(Protocol):
    """A dataclass that holds all by which one run differs from another."""

    @property
    def title(self) -> str: ...

    def __call__(self, prepared: Prepared) -> str:
        """The result, as JSON."""


@dataclass
class Sweep:
    prepared: Prepared
    """What the workers get: no drawing, no legs, no path, and one thread, so that their number changes no result."""
    executor: Executor
    folder: Path | None
    cluster: Any = None
    """A Dask client, through which the scenario is sent only once."""
    cancel: threading.Event = field(default_factory=threading.Event)
    failures: list[tuple[str, BaseException]] = field(default_factory=list)
    asked: int = 0
    """The runs asked for so far, over all rounds."""
    unfinished: int = 0
    """Those among them that ``cancel`` ended."""

    def results(self, runs: Sequence[Run]) -> list[str | None]:
        """The result of each run, or None if it failed or was cancelled. A saved run is not made again."""
        self.asked += len(runs)
        keys = [f"{self._key}-{saved_runs.key_of(run)}" for run in runs]
        results = [saved_runs.fetch(self.folder, key) if self.folder else None for key in keys]
        missing = [number for number, result in enumerate(results) if result is None]
        if len(missing) < len(runs):
            log.info("%d of %d runs are saved in %s already", len(runs) - len(missing), len(runs), self.folder)
        waiting: dict[Future[str], int] = {}
        try:
            for number in takewhile(lambda _: not self.cancel.is_set(), missing):
                waiting[self._submit(runs[number])] = number
            left, last_look = len(missing), False
            while waiting and not last_look:
                last_look = self.cancel.is_set()
                # On Windows, Ctrl-C does not end a wait that has no time-out.
                for future in wait(waiting, timeout=0 if last_look else 0.2, return_when="FIRST_COMPLETED").done:
                    number = waiting.pop(future)
                    results[number] = self._collect(future, runs[number], keys[number])
                    left -= 1
                    done, title = self.asked - left, runs[number].title
                    log.info("Run %d of %d has ended: %s", done, self.asked, title, extra={"share": done / self.asked})
            self.unfinished += left
        except KeyboardInterrupt:
            if self.folder:
                log.warning("The finished runs are saved in %s. The same command goes on from there.", self.folder)
            raise
        finally:
            for future in waiting:
                future.cancel()
        return results

    def warnings(self) -> list[str]:
        """A line for each run that failed, and one for those that were cancelled."""
        lines = (f"The run for {title} failed: {str(error) or repr(error)}" for title, error in self.failures)
        cancelled = f"The analysis was cancelled before {self.unfinished} of its {self.asked} runs had ended."
        return sorted(lines) + [cancelled] * bool(self.unfinished)

    def prune(self) -> None:
        """Delete the saved runs of other inputs, other settings or another program."""
        if self.folder:
            saved_runs.prune(self.folder, self._key)

    @cached_property
    def _key(self) -> str:
        prepared = self.prepared
        settings = with_paths(prepared.settings.model_dump(mode="json"), lambda *_: "")
        terrain = replace(prepared.terrain, places=replace(prepared.terrain.places, origins=()))
        return saved_runs.key_of(settings, terrain, prepared.earlier)

    @cached_property
    def _parcel(self) -> Any:
        parcel = pickle.dumps(self.prepared)
        if isinstance(self.executor, LocalProcesses):
            compile_search()  # The workers need not each do it.
        # As the result of a task, the parcel is made again if the worker that holds it is lost. Scattered data is not.
        return self.cluster.submit(bytes, parcel, pure=False) if self.cluster else parcel

    def _submit(self, run: Run) -> Future[str]:
        try:
            return self.executor.submit(perform, __version__, self._parcel, run)
        except Exception as error:  # A broken pool or a lost cluster takes no more runs.
            refused = Future[str]()
            refused.set_exception(error)
            return refused

    def _collect(self, future: Future[str], run: Run, key: str) -> str | None:
        try:
            result = future.result()
        except CancelledError:
            self.failures.append((run.title, VrpiError("it was cancelled, or the connection to its cluster was lost")))
            return None
        except Exception as error:
            self.failures.append((run.title, error))
            return None
        if self.folder:
            saved_runs.keep(self.folder, key, result)
        return result


@contextmanager
def sweeping(
    prepared: Prepared,
    executor: Executor | None,
    scheduler: str | None,
    out: Path | None,
    cancel: threading.Event | None = None,
) -> Iterator[Sweep]:
    """A sweep on the caller's executor, on the Dask cluster at an address, or else on local processes.

    Older runs are deleted only at its end, so a sweep that was started by mistake can be stopped with nothing lost.
    """
    if executor and scheduler:
        raise InputError("executor and scheduler each say where the runs go; keep one.")
    with ExitStack() as stack:
        cluster = None
        if scheduler:
            # A lost connection is told by the runs that fail of it. Dask's own account is a page of tracebacks.
            chatter = logging.getLogger("distributed.client")
            stack.callback(setattr, chatter, "disabled", chatter.disabled)
            cluster = stack.enter_context(_connect(scheduler))
            chatter.disabled = True
            executor = cluster.get_executor(pure=False)
        elif executor is None:
            executor = stack.enter_context(LocalProcesses(prepared.settings.workers or default_workers()))
        assert executor is not None
        sweep = Sweep(_light(prepared), executor, out / RUNS if out else None, cluster, cancel or threading.Event())
        yield sweep
        if not sweep.unfinished:
            sweep.prune()


def perform(version: str, parcel: bytes, run: Run) -> str:
    """What a worker does. Ctrl-C is an error here, where elsewhere it would end the search and keep the plan."""
    if version != __version__:
        raise VrpiError(f"a worker has vrpi-geo {__version__}, not {version}. Install the same version everywhere")
    with ExitStack() as stack:
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            before = signal.signal(signal.SIGINT, partial(signal.default_int_handler))
            stack.callback(signal.signal, signal.SIGINT, before)
        return run(pickle.loads(parcel))


def _light(prepared: Prepared) -> Prepared:
    risk = prepared.terrain.risk
    layers = tuple(replace(layer, shapes=Shapes.none) for layer in risk.layers)
    plain = {"workers": 1, "compare": False, "suggest_safer": False, "risk": (), "out": None, "tiles": None}
    light = prepared.with_risk(replace(risk, network=replace(risk.network), layers=layers))
    earlier = prepared.earlier and prepared.earlier.model_copy(update={"settings": {}, "inputs": []})
    if earlier:
        earlier = type(earlier).model_validate(earlier.model_dump())  # without its roads
    settings = prepared.settings.model_copy(update=plain)
    return replace(light, settings=settings, provenance={"settings": {}}, earlier=earlier)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install distributed") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"scheduler = {address!r}: no Dask scheduler answers there ({error}). "
            "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
        ) from None
    if not client.nthreads():
        log.warning("The cluster at %s has no workers. The runs wait until one joins.", address)
    return client
