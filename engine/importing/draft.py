"""An import before it is applied: its blocks, mappings and answers, and the pack that would come of it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from engine.checks.check import check
from engine.edit.differences import differences
from engine.edit.upgrade import upgrade
from engine.files.sources import Source
from engine.importing import correcting
from engine.importing.blocks import Block
from engine.importing.filling import Filling
from engine.importing.finding import find_blocks
from engine.importing.following import follow, pair
from engine.importing.known import Known
from engine.importing.leaving import Leaver, leavers, rows_given, without
from engine.importing.mapping import COLUMN, Answers, BlockMap
from engine.importing.proposing import left_out, propose
from engine.importing.questions import Question
from engine.importing.saving import saved_mapping, with_mapping
from engine.importing.sheets import read_pages
from engine.importing.stating import stated_unit
from engine.importing.views import BlockView, view_of
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError, Problem, errors
from engine.pack.schema import SCHEMA
from engine.wording.words import counted, figure, listed, plain

MOST_BLOCKS = 200


def import_sheets(
    pack: Pack, source: Source, *, decimal: Literal["point", "comma"] | None = None, encoding: str | None = None
) -> "Import":
    """Read workbooks or CSV files as they are laid out, by the pack's saved mapping or else by proposals.

    Nothing is changed: the result shows what would be. Raises PackError if the files can't be read, or hold no table.
    """
    if decimal not in (None, "point", "comma"):
        raise PackError("decimal must be 'point' or 'comma'")
    pack = upgrade(pack)
    pages, notes = read_pages(source, encoding)
    found = find_blocks(pages)
    if not found:
        raise PackError("no table was found: a block needs a row of headings, with rows under it")
    if len(found) > MOST_BLOCKS:
        raise PackError(f"too many blocks: an import may hold {MOST_BLOCKS}; copy the sheets that matter to a new file")
    saved, answers = saved_mapping(pack)
    if decimal:
        answers = {**answers, ("decimal", "mark"): decimal}
    pairs, known = pair(found, saved), Known(pack)
    files = {saved[index].file for index in pairs.values() if saved[index].is_used}
    blocks, maps, alerts = {}, {}, {}
    for at, block in enumerate(found):
        label = left_out(block).label
        label = label if label not in blocks else f"{label} ({block.page.file}, {block.cells})"
        blocks[label] = block
        if at in pairs:
            maps[label], alerts[label] = follow(block, saved[pairs[at]], known.every)
        elif files:
            maps[label] = left_out(block)
            alerts[label] = [block.page.warning(f"the block '{label}' at {block.cells} is new, and is not imported")]
    absent = [old for index, old in enumerate(saved) if index not in pairs.values()]
    draft = Import(
        pack,
        blocks,
        {label: maps.get(label) or left_out(block) for label, block in blocks.items()},
        answers,
        remembered=bool(files),
        _missing=tuple(old for old in absent if old.file in files and old.is_used),
        _elsewhere=tuple(old for old in absent if old.file not in files),
        _notes=tuple(notes),
        _alerts=alerts,
    )
    return draft.propose(label for label in blocks if label not in maps)


@dataclass(frozen=True, eq=False)
class Import:
    """Immutable: each correction gives a new one. Blocks are named by their labels."""

    _study: Pack = field(repr=False)
    _blocks: Mapping[str, Block] = field(repr=False)
    _maps: Mapping[str, BlockMap] = field(repr=False)
    _answers: Answers = field(repr=False)
    remembered: bool = False
    """It follows a saved mapping. If not, it rests on proposals, which someone should look at."""
    _missing: tuple[BlockMap, ...] = field(default=(), repr=False)
    """Saved blocks that these files had last time."""
    _elsewhere: tuple[BlockMap, ...] = field(default=(), repr=False)
    """Saved blocks of other files."""
    _notes: tuple[Problem, ...] = field(default=(), repr=False)
    _alerts: Mapping[str, list[Problem]] = field(default_factory=dict, repr=False)
    """How each block differs from last time."""
    _kept: frozenset[Leaver] = field(default=frozenset(), repr=False)

    @property
    def ready(self) -> bool:
        return not errors(self.problems)

    @cached_property
    def pack(self) -> Pack:
        """The study with the import applied and its mapping saved. Raises PackError unless it is `ready`."""
        if not self.ready:
            raise PackError(errors(self.problems))
        asked = {key: each.answer for key, each in self._filling.asker.questions.items() if key in self._answers}
        return with_mapping(
            self._outcome, [*map(self._to_save, self._maps), *self._elsewhere], {**self._answers, **asked}
        )

    @cached_property
    def problems(self) -> list[Problem]:
        """The errors, open questions among them, and then the warnings."""
        asked = (replace(each.where or Problem(""), message=each.text) for each in self.questions if not each.answer)
        return [*asked, *self.findings]

    @cached_property
    def findings(self) -> list[Problem]:
        """The problems other than questions."""
        found = [*self._filling.problems, *self._leaving[1], *self._notes]
        for old in self._missing:
            headings = listed(repr(each.heading) for each in old.readings)
            found.append(Problem(f"the block '{old.label}' has gone; it had the headings {headings}"))
        if not any(each.tables for each in self._maps.values()):
            found.append(Problem("no block fills a table yet; choose what one of them is"))
        for label in self._maps:
            found += self._alerts[label] if label in self._alerts else self._unused(label)
        return sorted(dict.fromkeys(found), key=lambda problem: problem.severity)

    @cached_property
    def consequences(self) -> list[Problem]:
        """The errors that `check` would find in the study after the import, and doesn't find now."""
        before = {(each.table, each.message) for each in check(self._study)}
        return [each for each in errors(check(self._outcome)) if (each.table, each.message) not in before]

    @cached_property
    def changes(self) -> pd.DataFrame:
        """As `edit.differences`, with the figures of each row that is added or removed."""
        changes = differences(self._study, self._outcome)
        for change, side, pack in (("added", "after", self._outcome), ("removed", "before", self._study)):
            own = changes[changes["change"] == change]
            words = {table: _row_words(pack, table) for table in set(own["table"])}
            changes.loc[own.index, side] = [words[table].get(row, "") for table, row in zip(own["table"], own["row"])]
        return changes

    @property
    def summary(self) -> str:
        counts = self.changes.drop_duplicates(["table", "row"])["change"].value_counts()
        parts = (f"{counted(counts[each], 'row')} {each}" for each in ("added", "changed", "removed") if each in counts)
        return listed(parts) or "no figure differs from the study's"

    @property
    def questions(self) -> list[Question]:
        """Open or answered."""
        return list(self._filling.asker.questions.values())

    @property
    def leaving(self) -> dict[Leaver, bool]:
        """The rows that have left the workbook, and whether each is to be removed."""
        return {each: each not in self._kept for each in self._leaving[0]}

    @property
    def missing(self) -> list[str]:
        """The blocks, and the headings of figures, that the saved mapping has and the files lack."""
        headings = [
            each.heading
            for block, mapped in self._filling.blocks.values()
            for each in mapped.readings
            if each.heading not in block.position
        ]
        return [*(old.label for old in self._missing), *headings]

    @cached_property
    def blocks(self) -> dict[str, BlockView]:
        return {label: view_of(label, self._blocks[label], each, self._filling) for label, each in self._maps.items()}

    def propose(self, labels: Iterable[str]) -> "Import":
        """With proposals for these blocks. A second round knows the names that the first would bring in."""
        draft, labels = self, list(labels)
        known = Known(self._study)
        for _ in range(2 if labels else 0):
            proposals = {
                label: replace(propose(self._blocks[label], known), rows=self._maps[label].rows) for label in labels
            }
            alerts = {label: notes for label, notes in self._alerts.items() if label not in labels}
            draft = replace(self, _maps={**self._maps, **proposals}, _alerts=alerts)
            known = Known(Filling(self._study, _used(self._blocks, {**self._maps, **proposals}), self._answers).pack)
        return draft

    def correct(
        self,
        block: str,
        *,
        tables: Sequence[str] | None = None,
        turned: bool | None = None,
        matrix: Collection[str] | None = None,
        fills: Mapping[str, str] | None = None,
        fields: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> "Import":
        """`fills` is by role or `table.column`; `fields` and `units` are by heading."""
        if block not in self._blocks:
            raise PackError(f"no block '{block}'")
        found, mapped, known = self._blocks[block], self._maps[block], Known(self._filling.pack)
        if tables is not None:
            mapped = correcting.with_tables(found, mapped, tables, known)
        if turned is not None:
            mapped = correcting.with_turn(found, mapped, turned, known)
        if matrix is not None:
            mapped = correcting.with_matrix(found.facing(mapped.turned), mapped, matrix, known)
        mapped = correcting.with_fills(mapped, fills or {})
        mapped = correcting.with_readings(found.facing(mapped.turned), mapped, fields or {}, units or {})
        alerts = {label: notes for label, notes in self._alerts.items() if label != block}
        return replace(self, _maps={**self._maps, block: mapped}, _alerts=alerts)

    def answer(self, question: Question, answer: str) -> "Import":
        if refusal := question.refusal(answer):
            raise PackError(refusal)
        return replace(self, _answers={**self._answers, (question.topic, question.subject): answer.strip()})

    def keep(self, rows: Iterable[Leaver]) -> "Import":
        """These of the rows that are `leaving` stay, and become the study's own."""
        return replace(self, _kept=frozenset(rows))

    def forget_missing(self) -> "Import":
        """Go on without what is `missing`. The figures that it gave stay as they are."""
        maps = {}
        for label, mapped in self._maps.items():
            present = self._blocks[label].facing(mapped.turned).position
            maps[label] = replace(mapped, readings=tuple(each for each in mapped.readings if each.heading in present))
        return replace(self, _maps=maps, _missing=())

    def onto(self, pack: Pack) -> "Import":
        """The same files, mappings and answers, for a study that has been edited meanwhile."""
        return self if pack == self._study else replace(self, _study=upgrade(pack))

    @cached_property
    def _filling(self) -> Filling:
        return Filling(self._study, _used(self._blocks, self._maps), self._answers)

    @cached_property
    def _leaving(self) -> tuple[list[Leaver], list[Problem]]:
        return leavers(self._filling, self._elsewhere)

    @cached_property
    def _outcome(self) -> Pack:
        return without(self._filling.pack, [each for each, goes in self.leaving.items() if goes])

    def _unused(self, label: str) -> list[Problem]:
        """The figures that a new or corrected mapping leaves out."""
        mapped = self._maps[label]
        block = self._blocks[label].facing(mapped.turned)
        if not mapped.is_used:
            return [block.page.warning(f"the block '{label}' at {block.cells} is not imported")]
        used = {
            each.heading for each in mapped.readings if each.field or COLUMN + each.heading in mapped.fills.values()
        }
        unused = [
            each.key for each in block.headings if each.has_figures and not each.is_total and each.key not in used
        ]
        return [block.page.warning(f"not imported from '{label}': {listed(map(repr, unused))}")] if unused else []

    def _to_save(self, label: str) -> BlockMap:
        mapped = self._maps[label]
        block = self._blocks[label].facing(mapped.turned)
        present = (each for each in mapped.readings if each.heading in block.position)
        readings = tuple(replace(each, stated=stated_unit(block, each)) for each in present)
        return replace(mapped, readings=readings, rows=rows_given(self._filling, label))


def _used(blocks: Mapping[str, Block], maps: Mapping[str, BlockMap]) -> dict[str, tuple[Block, BlockMap]]:
    return {label: (blocks[label].facing(each.turned), each) for label, each in maps.items() if each.is_used}


def _row_words(pack: Pack, table: str) -> dict[str, str]:
    key, words = SCHEMA[table].key, {}
    for record in table_in(pack, table).records():
        cells = ((name, cell) for name, cell in record.items() if name not in key and cell is not None)
        text = ", ".join(f"{plain(name)} {figure(cell) if isinstance(cell, float) else cell}" for name, cell in cells)
        words[" / ".join(str(record[name]) for name in key if record[name])] = text
    return words
