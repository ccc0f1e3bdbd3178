"""A sheet's names to the study's. One that isn't known is a question, unless its table is where such names begin."""

from collections import Counter
from collections.abc import Iterable

from engine.importing.known import Known, Names
from engine.importing.questions import Asker, Question
from engine.importing.unfolding import Name
from engine.importing.vocabulary import choice_meant, may_be_total
from engine.pack.columns import Column
from engine.pack.kinds import PRODUCT_KINDS, STAGE_OF, SYSTEM_KINDS
from engine.pack.names import fold
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell
from engine.wording.words import plain

IS, NEW, LEAVE_OUT = "is: ", "new", "leave out"


class LeftOut(Exception):
    """The user doesn't want the rows that have this name."""


class Namer:
    """For the entries of one table."""

    def __init__(self, table: str, known: Known, asker: Asker, in_workbook: set[str], earlier: set[str]) -> None:
        """`in_workbook` and `earlier` are the folded names of this import and of the last."""
        self.table, self.known, self.asker = table, known, asker
        self.in_workbook, self.earlier = in_workbook, earlier
        self.additions: dict[str, dict[tuple[Cell, ...], dict[str, Cell]]] = {}
        """The rows that new names need, by their table and key."""
        self._meant: dict[tuple[str, str, str], str] = {}

    def name(self, column: Column, given: Name, source: str = "", titles: Iterable[str] = ()) -> str:
        """`source` is that of an option, whose name means nothing without it."""
        text, names = self._among(column, given, source, titles)
        if (column.name, source, text) not in self._meant:
            self._meant[column.name, source, text] = self._settled(column, text, names, source)
        return self._meant[column.name, source, text]

    def quietly(self, column: Column, given: Name, source: str, titles: Iterable[str]) -> str:
        """The name as far as it is settled, with no question asked."""
        text, names = self._among(column, given, source, titles)
        answer = self.asker.answers.get((_noun(column), _subject(column, source, text)), "")
        if answer == LEAVE_OUT:
            raise LeftOut
        return answer.removeprefix(IS) if answer.startswith(IS) else names.exact(text) or text

    def _among(self, column: Column, given: Name, source: str, titles: Iterable[str]) -> tuple[str, Names]:
        text, names = given.cell.text, self.known.of(self.table, column.name)
        if column.name == "option":
            names = Names({row.option: "" for row in self.known.mill.options_of[source]})
        if given.is_title:
            others = titles if text in titles else ()
            text = names.exact(text) or next(filter(None, map(names.within, (text, *others))), text)
        return text, names

    def _settled(self, column: Column, text: str, names: Names, source: str) -> str:
        noun = _noun(column)
        subject = _subject(column, source, text)
        given = self.asker.answers.get((noun, subject), "")
        if (exact := names.exact(text)) and not given.startswith((IS, LEAVE_OUT)):
            return exact
        likely = names.likely(text)
        words, default = f"The study has no {noun} '{text}'. What is it?", ""
        if column.introduces or not column.refers:
            if fold(text) in self.earlier:
                words = f"The {noun} '{text}' was imported last time, and has since left the study. What is it now?"
            elif may_be_total(text):
                words = f"'{text}' reads like a total, but doesn't add up the rows above it. What is it?"
            elif not likely or fold(likely) in self.in_workbook:
                words, default, likely = f"'{text}' is a new {noun}.", NEW, None
        elif other := self.known.every.exact(text):
            words = f"'{other}' is in the study, but not as a {noun} that {plain(self.table)} can take. What is it?"
        choices = self._ways_to_add(column, text) | {LEAVE_OUT: "Leave its rows out"}
        choices |= {IS + name: name for name in names.kinds}
        question = Question(noun, subject, words, choices, suggestion=IS + likely if likely else "")
        answer = self.asker.ask(question, default)
        if answer == LEAVE_OUT:
            raise LeftOut
        if answer.startswith(IS):
            return answer.removeprefix(IS)
        if not column.introduces:
            self._add(noun, text, answer.partition(": ")[2], source)
        return text

    def _ways_to_add(self, column: Column, text: str) -> dict[str, str]:
        noun, mill = _noun(column), self.known.mill
        if column.introduces or not column.refers or noun in ("source", "option", "site", "equipment"):
            return {NEW: f"A new {noun}"}
        if noun == "product" and not self.known.of("products", "product").exact(text):
            return {f"{NEW}: {kind}": f"A new product: {plain(kind)}" for kind in column.kinds or PRODUCT_KINDS}
        if noun == "system" and not self.known.of("systems", "system").exact(text):
            return {f"{NEW}: {kind}": f"A new system: {plain(kind)}" for kind in column.kinds or SYSTEM_KINDS}
        if noun == "recipe":
            made = (row.product for row in mill.products if row.kind in STAGE_OF)
            return {f"{NEW}: {product}": f"A new recipe that makes {product}" for product in made}
        return {}

    def _add(self, noun: str, name: str, detail: str, source: str) -> None:
        units = Counter(row.unit for row in self.known.mill.products if row.kind == detail)
        rows: dict[str, tuple[str, dict[str, Cell]]] = {
            "product": (
                "products",
                {"product": name, "kind": detail, "unit": max(units, key=units.__getitem__, default="t")},
            ),
            "system": ("systems", {"system": name, "kind": detail}),
            "recipe": ("recipes", {"recipe": name, "output": detail, "variable_cost": 0.0}),
            "option": ("sorting_options", {"source": source, "option": name}),
            "site": ("sites", {"site": name}),
        }
        if noun in rows:
            table, row = rows[noun]
            self.additions.setdefault(table, {})[tuple(row[each] for each in SCHEMA[table].key)] = row

    def choice(self, column: Column, text: str) -> str:
        if meant := choice_meant(text, column.choices):
            return meant
        choices = {each: plain(each).capitalize() for each in column.choices}
        words = f"Which {plain(column.name)} is '{text}'?"
        return self.asker.ask(Question(f"{self.table}.{column.name}", text, words, choices))


def _noun(column: Column) -> str:
    """A name has one meaning in all the tables that hold such names."""
    if len(column.refers) != 1:
        return column.name
    noun = column.refers[0].partition(".")[2]
    return "product" if noun == "group" else noun


def _subject(column: Column, source: str, text: str) -> str:
    return f"{source} / {text}" if column.name == "option" else text
