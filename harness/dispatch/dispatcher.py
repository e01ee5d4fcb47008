"""Running plans: prepare each problem once, then judge the cells that are missing."""

import logging
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from itertools import chain, groupby

from ...algorithms.algorithm import ALGORITHMS
from ...problems import limits
from ...problems.errors import InputError
from ...problems.problem import PROBLEMS
from ..judging.claims import labelled
from ..judging.verdict import Verdict
from ..planning.cell import Cell, ProblemSpec, digest
from ..planning.references import resolve
from ..store.journal import Finished, Journal
from ..vocabulary.guarantee import GUARANTEES
from . import jobs
from .engine import Engine, Item, Lost, distribute
from .inputs import Inputs
from .jobs import Job, Prepared
from .sources import Catalogue, Sources, own_fingerprint

CHUNK = 40  # tiny cells to a job
PREPARATION = 10  # a problem's certificate may take this many times a cell's timeout, and at least 600 s
SEARCH_CELLS = 20  # a search may take the time of at least so many cells
KEPT_BYTES = 5e8  # of built instances; those past it are built again by each cell
# In an error's reason or log: Python could not import, or a program or a worker could not start.
UNLOADED = re.compile(
    "ImportError|ModuleNotFoundError|(does|did) not (import|load|start)|before its first request"
)

Progress = Callable[[str, int, int], None]  # the stage, how many are done, and of how many


@dataclass(eq=False)
class Work:
    """One cell of one plan, and the journal that it goes to."""

    cell: Cell
    timeout: float
    journal: Journal
    key: str


@dataclass
class Dispatcher:
    inputs: Inputs
    sources: Sources = field(default_factory=Sources)
    _edited: set[str | None] = field(default_factory=set)  # the files that the user has been told of

    def key(self, cell: Cell) -> str:
        """Everything that a cell's verdicts depend on: its parameters, its data's bytes and its source."""
        problem, algorithm = cell.problem, cell.algorithm
        code = [self.sources.of(*each).fingerprint for each in _references(cell)]
        how = {name: value for name, value in vars(algorithm).items() if name not in ("written", "expect")}
        hashes = problem.data and [self.inputs.hashes[path] for path in problem.data.files.values()]
        what = problem.key, problem.label, hashes
        sizes = cell.iterations, cell.repeats, cell.seed, cell.effort, cell.timed > 0
        return digest(own_fingerprint(), code, what, how, cell.guarantees, sizes)

    def run(self, engine: Engine, work: Sequence[Work], progress: Progress) -> None:
        """Nothing is written until every problem has been built: any of them may be refused as bad input."""
        fixed = [each for each in work if not each.cell.effort]
        if len(fixed) < len(work):
            import_module("..search.cell", __package__)  # once, before the workers are forked
        prepared = self._prepare(engine, fixed, progress)
        for each in fixed:
            _require_memory(each.cell, prepared[each.cell.problem.key])
        searched = [each for each in work if each.cell.effort]
        searches = _Searches(engine, searched, partial(self._start_search, engine))
        results = chain(self._judge(engine, fixed, prepared, searches.give_up), searches.results())
        for done, (each, result) in enumerate(results, 1):
            if not self._reusable(each.cell, result):
                each.key += " for this run only"
            each.journal.append(each.key, result, conditions(each.timeout))
            progress("cells", done, len(work))

    def _reusable(self, cell: Cell, result: Finished) -> bool:
        """Not if its code has been edited since it was keyed, or lacked something that may be installed."""
        edited = {self.sources.of(*each).edited() for each in _references(cell)} - {None}
        for file in edited - self._edited:
            message = "note: %s changed during the run, so --resume will run its remaining cells again"
            logging.getLogger(__name__).warning(message, file)
        self._edited |= edited
        return not edited and not any(
            row.log and UNLOADED.search(row.reason + row.log) for row in result.rows
        )

    def _job(
        self,
        engine: Engine,
        items: Sequence[Item],
        needed: Sequence[ProblemSpec],
        code: Iterable[tuple[Catalogue, object]],
    ) -> Job[Item]:
        files = (
            {name: text for each in code for name, text in self.sources.of(*each).files.items()}
            if engine.remote
            else {}
        )
        data = {spec.key: self.inputs.data(spec) for spec in needed if spec.data is not None}
        return Job(items, limits.current(), data, files=files)

    def _prepare(
        self, engine: Engine, work: Sequence[Work], progress: Progress
    ) -> dict[str, Prepared | Verdict]:
        specs = list({each.cell.problem.key: each.cell.problem for each in work}.values())
        timeout = max([600.0, *(PREPARATION * each.timeout for each in work)])

        def submit(chunk: Sequence[ProblemSpec]) -> Future[list[Prepared | InputError | Verdict]]:
            job = self._job(engine, chunk, chunk, [(PROBLEMS, spec.use) for spec in chunk])
            return engine.submit(jobs.prepare, job, timeout)

        def results() -> Iterator[tuple[ProblemSpec, Prepared | InputError | Verdict | Lost]]:
            missing = []
            for spec in specs:
                if cached := self.inputs.recall(spec):
                    yield spec, cached
                else:
                    missing.append(spec)
            size = min(max(len(missing) // (16 * engine.slots), 1), CHUNK)
            for spec, result in distribute(engine, _chunks(missing, size), submit):
                if isinstance(result, Prepared) and not engine.remote:  # another machine may round otherwise
                    self.inputs.keep(spec, result)
                yield spec, result

        prepared: dict[str, Prepared | Verdict] = {}
        kept = 0
        for spec, result in results():
            if isinstance(result, InputError):
                raise result
            if isinstance(result, Lost):
                result = Verdict("error", f"building the problem: {result}")
            elif isinstance(result, Prepared):
                kept += result.packed.size if result.packed else 0
                result = result if kept <= KEPT_BYTES else replace(result, packed=None)
            prepared[spec.key] = result
            progress("problems", len(prepared), len(specs))
        return prepared

    def _judge(
        self,
        engine: Engine,
        work: Sequence[Work],
        prepared: Mapping[str, Prepared | Verdict],
        lost: Callable[[Cell], None],
    ) -> Iterator[tuple[Work, Finished]]:
        """Tells `lost` of each cell whose solver timed out or crashed."""
        built = {key: problem for key, problem in prepared.items() if isinstance(problem, Prepared)}
        alone, together = [], []
        for each in work:
            problem = prepared[each.cell.problem.key]
            if isinstance(problem, Verdict):
                yield each, _failed(each.cell, problem)
            else:  # outside code always runs alone, so that it never runs twice
                builtin = each.cell.algorithm.use in ALGORITHMS.builtin()
                (together if problem.tiny and builtin else alone).append(each)

        def submit(chunk: Sequence[Work]) -> Future[list[Finished]]:
            cells = [each.cell for each in chunk]
            ready = {cell.problem.key: built[cell.problem.key] for cell in cells}
            unbuilt = [cell.problem for cell in cells if ready[cell.problem.key].packed is None]
            job = self._job(engine, cells, unbuilt, [each for cell in cells for each in _references(cell)])
            return engine.submit(jobs.judge, replace(job, prepared=ready), chunk[0].timeout)

        def by_algorithm(each: Work) -> int:
            return id(each.cell.algorithm)

        groups = (list(group) for _, group in groupby(sorted(together, key=by_algorithm), by_algorithm))
        chunks = [*_chunks(alone, 1), *(chunk for group in groups for chunk in _chunks(group, CHUNK))]
        for each, result in distribute(engine, chunks, submit):
            if isinstance(result, Lost):
                lost(each.cell)
                low, high = built[each.cell.problem.key].interval
                result = _failed(each.cell, Verdict("error", str(result), optimum_low=low, optimum_high=high))
            yield each, result

    def _start_search(self, engine: Engine, each: Work) -> Future[list[Finished]]:
        """A search does about the work of a whole suite, so it has that time for each unit of effort."""
        cell = each.cell
        guarantee = resolve(GUARANTEES, cell.guarantees[0])
        cells = max(len(list(guarantee.cases(guarantee.iterations))), SEARCH_CELLS)
        timeout = min(each.timeout * cells * max(cell.effort, 1), 1e7)
        return engine.submit(jobs.search, self._job(engine, [cell], [], _references(cell)), timeout)


class _Searches:
    """Each is one long job, so the first ones start beside the suites, on all local workers but one."""

    def __init__(
        self, engine: Engine, work: Sequence[Work], start: Callable[[Work], Future[list[Finished]]]
    ) -> None:
        self._engine, self._work, self._start = engine, work, start
        self._early = {each: start(each) for each in work[: 0 if engine.remote else engine.slots - 1]}
        self._lost = set[Hashable]()

    def give_up(self, cell: Cell) -> None:
        """The cell's solver timed out or crashed, so its claims are not searched."""
        self._lost.update((cell.algorithm, claim) for claim in cell.guarantees)
        for each in filter(self._hopeless, self._early):
            self._early[each].cancel()

    def _hopeless(self, each: Work) -> bool:
        return (each.cell.algorithm, each.cell.guarantees[0]) in self._lost

    def results(self) -> Iterator[tuple[Work, Finished]]:
        """To be taken after all other cells, so that no row depends on which job ended first."""
        for each in filter(self._hopeless, self._work):
            reason = "not searched, since the solver timed out or crashed on another instance"
            yield each, _failed(each.cell, Verdict("error", reason))

        def submit(chunk: Sequence[Work]) -> Future[list[Finished]]:
            return self._early.get(chunk[0]) or self._start(chunk[0])

        hopeful = [[each] for each in self._work if not self._hopeless(each)]
        for each, result in distribute(self._engine, hopeful, submit):
            failed = isinstance(result, Lost)
            yield each, _failed(each.cell, Verdict("error", str(result))) if failed else result


def conditions(timeout: float) -> str:
    """What an `error` row may have depended on. It is run again, on resuming, once these change."""
    return digest(timeout, dict(limits.current()))


def _chunks(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[first : first + size] for first in range(0, len(items), size)]


def _references(cell: Cell) -> list[tuple[Catalogue, object]]:
    claims = [(GUARANTEES, claim) for claim in cell.algorithm.claims]
    problem = [] if cell.effort else [(PROBLEMS, cell.problem.use)]
    return [*problem, (ALGORITHMS, cell.algorithm.use), *claims]


def _failed(cell: Cell, verdict: Verdict) -> Finished:
    verdict = replace(verdict, log=verdict.log or verdict.reason * (verdict.status == "error"))
    guarantees = [resolve(GUARANTEES, claim) for claim in cell.guarantees]
    main = [each for each in guarantees if not cell.algorithm.incidental(each)] or guarantees
    return Finished([labelled(verdict, cell, each.id) for each in main], "", {}, 0.0)


def _require_memory(cell: Cell, problem: Prepared | Verdict) -> None:
    if isinstance(problem, Prepared):
        guarantees = [resolve(GUARANTEES, claim) for claim in cell.guarantees]
        seeds = max((cell.repeats or each.repeats) if each.in_expectation else 1 for each in guarantees)
        # A dozen working copies of the points, the predictions on the data, and the stored readings.
        estimate = 8.0 * seeds * (12 * problem.dimension + 4 * problem.components + 2000 * (seeds > 1))
        what = f"the memory in bytes that {cell.algorithm.label} needs on {cell.problem.label}"
        limits.enforce("memory", estimate, what, *cell.problem.place)
